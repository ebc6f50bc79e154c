import { createDisposer as _createDisposer } from "wp-block-refresh/runtime";
function _disposer() {
  return _createDisposer("reload-comment/code.js", typeof module === "undefined" ? import.meta.webpackHot : module.hot);
}
_disposer().reloadOnEdit();
// @block-refresh reload
import './polyfill';
setTimeout(later, 10);
