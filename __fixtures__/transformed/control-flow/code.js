import { registerBlockType } from '@wordpress/blocks';

for ( const { name, settings } of blocks ) {
	if ( ! settings.hidden ) {
		registerBlockType( `acme/${ name }`, ...rest );
	}
}

export function init() {
	return registerBlockType( registerBlockType( 'acme/inner', {} ).name + '-outer', {} );
}

function unrelated( registerBlockType ) {
	registerBlockType( 'not WordPress' );
}
