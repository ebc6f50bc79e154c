import { createDisposer as _createDisposer } from "wp-block-refresh/runtime";
function _disposer() {
  return _createDisposer("values/code.js", typeof module === "undefined" ? import.meta.webpackHot : module.hot);
}
_disposer();
import { registerBlockType } from '@wordpress/blocks';
blocks.forEach(_disposer().track("registerBlockType", registerBlockType));
new Registrar(_disposer().track("registerBlockType", registerBlockType));
_disposer().track("registerBlockType", registerBlockType).apply(null, args);
_disposer().track("addFilter", wp.hooks.addFilter).bind(null, 'a');
(0, _disposer().track("registerBlockStyle", wp.blocks.registerBlockStyle))('acme/card', style);
(isLegacy ? legacy : _disposer().track("registerBlockType", registerBlockType))('acme/card', {});
const api = {
  registerBlockType: _disposer().track("registerBlockType", registerBlockType),
  add: _disposer().track("registerBlockType", registerBlockType),
  all: [, _disposer().track("registerBlockType", registerBlockType)]
};
api.register = _disposer().track("registerBlockType", registerBlockType);
api.fallback ??= _disposer().track("registerBlockType", registerBlockType);
function init(register = _disposer().track("registerBlockType", registerBlockType), {
  other = _disposer().track("registerBlockType", registerBlockType)
} = {}) {}
class Registrar {
  register = _disposer().track("registerBlockType", registerBlockType);
  #register = _disposer().track("registerBlockType", registerBlockType);
}
