'use strict';

function _disposer() {
  return require("wp-block-refresh/runtime").createDisposer("require/code.js", module.hot);
}
_disposer();
const {
  registerBlockType,
  registerBlockStyle: style
} = require('@wordpress/blocks');
const hooks = require('@wordpress/hooks');
const ready = require('@wordpress/dom-ready');
_disposer().track("registerBlockType", registerBlockType)('acme/card', {});
_disposer().track("registerBlockStyle", style)('acme/card', {
  name: 'fancy'
});
_disposer().trackOn("addFilter", hooks).addFilter('a', 'acme/a', filter);
_disposer().trackOn("registerPlugin", require('@wordpress/plugins')).registerPlugin('acme', {});
_disposer().track("domReady", ready)(start);
module.exports = {};
