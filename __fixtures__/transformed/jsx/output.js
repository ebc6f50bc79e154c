import { createDisposer as _createDisposer } from "wp-block-refresh/runtime";
function _disposer() {
  return _createDisposer("jsx/code.js", typeof module === "undefined" ? import.meta.webpackHot : module.hot);
}
_disposer();
import { addFilter } from '@wordpress/hooks';
export function Panel() {
  _disposer().track("addFilter", addFilter)('a', 'acme/a', filter);
  return <button onClick={() => _disposer().track("addFilter", addFilter)('b', 'acme/b', filter)} />;
}
