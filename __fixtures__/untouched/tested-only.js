import { registerBlockType } from '@wordpress/blocks';

if ( registerBlockType && typeof wp.hooks.addFilter === 'function' ) {
	const isReady = registerBlockType && wp.domReady !== undefined;
	log( wp.data.register ? registerBlockType.name : '' );
}
wp.blocks.registerBlockStyle = patched;

export { registerBlockType };
export { addFilter } from '@wordpress/hooks';
