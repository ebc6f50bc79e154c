import { createDisposer as _createDisposer } from "wp-block-refresh/runtime";
function _disposer() {
  return _createDisposer("control-flow/code.js", typeof module === "undefined" ? import.meta.webpackHot : module.hot);
}
_disposer();
import { registerBlockType } from '@wordpress/blocks';
for (const {
  name,
  settings
} of blocks) {
  if (!settings.hidden) {
    _disposer().track("registerBlockType", registerBlockType)(`acme/${name}`, ...rest);
  }
}
export function init() {
  return _disposer().track("registerBlockType", registerBlockType)(_disposer().track("registerBlockType", registerBlockType)('acme/inner', {}).name + '-outer', {});
}
function unrelated(registerBlockType) {
  registerBlockType('not WordPress');
}
