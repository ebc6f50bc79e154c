import { createDisposer as _createDisposer } from "wp-block-refresh/runtime";
function _disposer() {
  return _createDisposer("dynamic-import/code.js", typeof module === "undefined" ? import.meta.webpackHot : module.hot);
}
_disposer();
export async function init() {
  const {
    registerBlockType
  } = await import('@wordpress/blocks');
  _disposer().track("registerBlockType", registerBlockType)('acme/card', {});
}
