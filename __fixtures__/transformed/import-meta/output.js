import { createDisposer as _createDisposer } from "wp-block-refresh/runtime";
function _disposer() {
  return _createDisposer("import-meta/code.js", typeof module === "undefined" ? import.meta.webpackHot : module.hot);
}
_disposer();
_disposer().trackOn("registerBlockType", wp.blocks).registerBlockType('acme/card', {
  icon: import.meta.url
});
