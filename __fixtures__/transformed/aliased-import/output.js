import { createDisposer as _createDisposer } from "wp-block-refresh/runtime";
function _disposer() {
  return _createDisposer("aliased-import/code.js", typeof module === "undefined" ? import.meta.webpackHot : module.hot);
}
_disposer();
import { addFilter as filter, 'addAction' as action } from '@wordpress/hooks';
_disposer().track("addFilter", filter)('blocks.registerBlockType', 'acme/size', addSize);
_disposer().track("addAction", action)('acme.ready', 'acme/log', log);
