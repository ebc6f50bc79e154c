function _disposer() {
  return require("wp-block-refresh/runtime").createDisposer("iife/code.js", module.hot);
}
_disposer();
(function (blocks, {
  addFilter
}, register) {
  _disposer().trackOn("registerBlockType", blocks).registerBlockType('acme/card', {});
  _disposer().track("addFilter", addFilter)('a', 'acme/a', filter);
  register('acme', {});
})(window.wp.blocks, window.wp.hooks, _disposer().track("registerPlugin", window.wp.plugins.registerPlugin));
(function (wp) {
  _disposer().trackOn("registerBlockStyle", wp.blocks).registerBlockStyle('acme/card', {
    name: 'fancy'
  });
}).call(this, wp);
(root => _disposer().trackOn("domReady", root.wp).domReady(start))(window);
