import { createDisposer as _createDisposer } from "wp-block-refresh/runtime";
function _disposer() {
  return _createDisposer("typescript/code.ts", typeof module === "undefined" ? import.meta.webpackHot : module.hot);
}
_disposer();
import { registerBlockType, type BlockConfiguration } from '@wordpress/blocks';
declare const wp: any;
type Register = typeof registerBlockType;
_disposer().track("registerBlockType", registerBlockType)<Attributes>('acme/card', {} as BlockConfiguration);
(_disposer().track("registerBlockType", registerBlockType) as any)('acme/cast', {});
_disposer().trackOn("addFilter", (window as any).wp!.hooks).addFilter('a', 'acme/a', filter);
(_disposer().trackOn("addAction", wp.hooks).addAction satisfies Function)('a', 'acme/a', action);
_disposer().trackOn("registerPlugin", (<any> wp).plugins).registerPlugin('acme', {});
const register = _disposer().track("registerBlockType", registerBlockType)<Attributes>;
(function (this: void, blocks: any) {
  _disposer().trackOn("registerBlockStyle", blocks).registerBlockStyle('acme/card', {
    name: 'fancy'
  });
})(wp.blocks);
