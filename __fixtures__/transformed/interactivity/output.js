import { createDisposer as _createDisposer } from "wp-block-refresh/runtime";
function _disposer() {
  return _createDisposer("interactivity/code.js", typeof module === "undefined" ? import.meta.webpackHot : module.hot);
}
_disposer();
import { getContext, store } from '@wordpress/interactivity';
const {
  state
} = _disposer().track("store", store)('acme', {
  actions: {
    open: () => getContext(state)
  }
});
