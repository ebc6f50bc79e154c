function _disposer() {
  return require("wp-block-refresh/runtime").createDisposer("render-alone/code.js", module.hot);
}
_disposer();
const {
  render
} = wp.element;
_disposer().track("render", render)(app, node);
