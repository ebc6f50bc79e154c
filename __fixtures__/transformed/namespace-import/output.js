import { createDisposer as _createDisposer } from "wp-block-refresh/runtime";
function _disposer() {
  return _createDisposer("namespace-import/code.js", typeof module === "undefined" ? import.meta.webpackHot : module.hot);
}
_disposer();
import * as blocks from '@wordpress/blocks';
import hooks from '@wordpress/hooks';
_disposer().trackOn("registerBlockStyle", blocks).registerBlockStyle('core/quote', {
  name: 'fancy'
});
_disposer().trackOn("registerBlockVariation", blocks)['registerBlockVariation']('core/group', {
  name: 'card'
});
_disposer().trackOn("addFilter", hooks)[`addFilter`]('a', 'acme/a', filter);
blocks.getBlockType('core/quote');
