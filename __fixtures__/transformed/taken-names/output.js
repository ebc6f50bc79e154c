import { createDisposer as _createDisposer2 } from "wp-block-refresh/runtime";
function _disposer2() {
  return _createDisposer2("taken-names/code.js", typeof module === "undefined" ? import.meta.webpackHot : module.hot);
}
_disposer2();
import { registerBlockType } from '@wordpress/blocks';
import * as _module from './card';
const _disposer = 1;
const _createDisposer = 2;
_disposer2().track("registerBlockType", registerBlockType)(_module.name, {
  _disposer,
  _createDisposer
});
