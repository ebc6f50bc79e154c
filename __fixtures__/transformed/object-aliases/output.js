function _disposer() {
  return require("wp-block-refresh/runtime").createDisposer("object-aliases/code.js", module.hot);
}
_disposer();
var wp = window.wp = window.wp || {};
let blocks = wp && wp.blocks;
const {
  addFilter
} = wp.hooks ?? {};
_disposer().trackOn("registerBlockType", blocks).registerBlockType('acme/card', {});
_disposer().track("addFilter", addFilter)('a', 'acme/a', filter);
for (const name of names) {
  var plugins = wp.plugins;
  _disposer().trackOn("registerPlugin", plugins).registerPlugin(name, {});
}
