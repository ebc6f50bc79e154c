import { createDisposer as _createDisposer } from "wp-block-refresh/runtime";
function _disposer() {
  return _createDisposer("passive/code.js", typeof module === "undefined" ? import.meta.webpackHot : module.hot);
}
_disposer();
import { registerBlockType } from '@wordpress/blocks';
_disposer().track("registerBlockType", registerBlockType)('acme/card', {});
_disposer().track("setTimeout", setTimeout)(later, 10);
_disposer().trackOn("setInterval", window).setInterval(poll, 1000);
_disposer().track("addEventListener", addEventListener)('resize', measure);
_disposer().trackOn("addEventListener", document).addEventListener('click', close);
element.addEventListener('click', close);
