function _disposer() {
  return require("wp-block-refresh/runtime").createDisposer("globals/code.js", module.hot);
}
_disposer();
_disposer().trackOn("registerBlockType", wp.blocks).registerBlockType('acme/card', {});
_disposer().trackOn("addFilter", window.wp.hooks).addFilter('a', 'acme/a', filter);
_disposer().trackOn("register", globalThis.wp.data).register(store);
_disposer().trackOn("registerFormatType", self['wp'].richText).registerFormatType('acme/mark', {});
_disposer().trackOn("domReady", wp).domReady(start);
