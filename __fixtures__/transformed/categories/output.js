import { createDisposer as _createDisposer } from "wp-block-refresh/runtime";
function _disposer() {
  return _createDisposer("categories/code.js", typeof module === "undefined" ? import.meta.webpackHot : module.hot);
}
_disposer();
import { getCategories, setCategories, updateCategory } from '@wordpress/blocks';
_disposer().track("setCategories", setCategories)([{
  slug: 'acme'
}, ...getCategories()]);
_disposer().track("updateCategory", updateCategory)('acme', {
  title: 'Acme'
});
_disposer().trackOn("setDefaultBlockName", wp.blocks).setDefaultBlockName('acme/text');
_disposer().trackOn("setGroupingBlockName", wp.blocks).setGroupingBlockName('acme/group');
_disposer().trackOn("setFreeformContentHandlerName", wp.blocks).setFreeformContentHandlerName('acme/html');
_disposer().trackOn("setUnregisteredTypeHandlerName", wp.blocks).setUnregisteredTypeHandlerName('acme/missing');
