import { createDisposer as _createDisposer } from "wp-block-refresh/runtime";
function _disposer() {
  return _createDisposer("react-roots/code.js", typeof module === "undefined" ? import.meta.webpackHot : module.hot);
}
_disposer();
import { createRoot, render } from '@wordpress/element';
import ReactDOM from 'react-dom';
if (createRoot) {
  _disposer().track("createRoot", createRoot)(node).render(app);
} else {
  _disposer().track("render", render)(app, node);
}
_disposer().trackOn("createRoot", ReactDOM).createRoot(node);
_disposer().trackOn("render", ReactDOM).render(app, node);
