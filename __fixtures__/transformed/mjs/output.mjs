import { createDisposer as _createDisposer } from "wp-block-refresh/runtime";
function _disposer() {
  return _createDisposer("mjs/code.mjs", import.meta.webpackHot);
}
_disposer();
_disposer().trackOn("registerBlockType", wp.blocks).registerBlockType('acme/card', {});
