function _disposer() {
  return require("wp-block-refresh/runtime").createDisposer("destructuring/code.js", module.hot);
}
_disposer();
const {
  registerBlockType
} = wp.blocks;
const {
  hooks: {
    addFilter: filter = noop
  } = {},
  ['plugins']: {
    registerPlugin
  },
  data
} = window.wp;
_disposer().track("registerBlockType", registerBlockType)('acme/card', {});
_disposer().track("addFilter", filter)('a', 'acme/a', callback);
_disposer().track("registerPlugin", registerPlugin)('acme', {});
_disposer().trackOn("subscribe", data).subscribe(listener);
