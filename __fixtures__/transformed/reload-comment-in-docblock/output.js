function _disposer() {
  return require("wp-block-refresh/runtime").createDisposer("reload-comment-in-docblock/code.js", module.hot);
}
_disposer().reloadOnEdit();
function start() {
  /**
   * Cannot run twice.
   *
   * @block-refresh reload
   */
  connect();
}
