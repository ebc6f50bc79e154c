function _disposer() {
  return require("wp-block-refresh/runtime").createDisposer("optional-chains/code.js", module.hot);
}
_disposer();
_disposer().trackOn("registerBlockType", wp?.blocks)?.registerBlockType('acme/card', {});
_disposer().trackOn("addFilter", window.wp)?.hooks.addFilter('a', 'acme/a', filter).length;
_disposer().trackOn("registerBlockStyle", wp.blocks).registerBlockStyle?.('acme/card', {
  name: 'fancy'
});
_disposer().trackOn("addAction", wp)?.hooks.addAction.call(null, 'a', 'acme/a', action);
const {
  removeFilter
} = wp.hooks;
_disposer().track("removeFilter", removeFilter)?.('a', 'acme/a');
