import { registerBlockType } from '@wordpress/blocks';

// An alias holds the tracked function, so calls through it need nothing more.
const register = registerBlockType;
var style = wp.blocks && wp.blocks.registerBlockStyle;
export const filter = wp.hooks.addFilter || noop;

register( 'acme/card', {} );
style( 'acme/card', { name: 'fancy' } );
