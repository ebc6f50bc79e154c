function _disposer() {
  return require("wp-block-refresh/runtime").createDisposer("taken-names-in-commonjs/code.js", module.hot);
}
_disposer();
const _module = {
  name: 'acme/card'
};
function _require() {}
_disposer().trackOn("registerBlockType", wp.blocks).registerBlockType(_module.name, _require());
