import { createDisposer as _createDisposer } from "wp-block-refresh/runtime";
function _disposer() {
  return _createDisposer("named-import/code.js", typeof module === "undefined" ? import.meta.webpackHot : module.hot);
}
_disposer();
import { registerBlockType } from '@wordpress/blocks';
import Edit from './edit';
import metadata from './block.json';
export const block = _disposer().track("registerBlockType", registerBlockType)(metadata.name, {
  edit: Edit
});
