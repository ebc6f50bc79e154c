import { registerBlockType } from '@wordpress/blocks';

blocks.forEach( registerBlockType );
new Registrar( registerBlockType );
registerBlockType.apply( null, args );
wp.hooks.addFilter.bind( null, 'a' );
( 0, wp.blocks.registerBlockStyle )( 'acme/card', style );
( isLegacy ? legacy : registerBlockType )( 'acme/card', {} );

const api = { registerBlockType, add: registerBlockType, all: [ , registerBlockType ] };
api.register = registerBlockType;
api.fallback ??= registerBlockType;

function init( register = registerBlockType, { other = registerBlockType } = {} ) {}

class Registrar {
	register = registerBlockType;
	#register = registerBlockType;
}
