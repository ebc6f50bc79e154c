import { createDisposer as _createDisposer } from "wp-block-refresh/runtime";
function _disposer() {
  return _createDisposer("function-aliases/code.js", typeof module === "undefined" ? import.meta.webpackHot : module.hot);
}
_disposer();
import { registerBlockType } from '@wordpress/blocks';

// An alias holds the tracked function, so calls through it need nothing more.
const register = _disposer().track("registerBlockType", registerBlockType);
var style = wp.blocks && _disposer().track("registerBlockStyle", wp.blocks.registerBlockStyle);
export const filter = _disposer().track("addFilter", wp.hooks.addFilter) || noop;
register('acme/card', {});
style('acme/card', {
  name: 'fancy'
});
