import { createDisposer as _createDisposer } from "wp-block-refresh/runtime";
function _disposer() {
  return _createDisposer("default-import/code.js", typeof module === "undefined" ? import.meta.webpackHot : module.hot);
}
_disposer();
import ready from '@wordpress/dom-ready';
import { default as whenReady } from '@wordpress/dom-ready';
import * as namespace from '@wordpress/dom-ready';
_disposer().track("domReady", ready)(start);
_disposer().track("domReady", whenReady)(start);
_disposer().track("domReady", namespace.default)(start);
namespace?.default(start);
