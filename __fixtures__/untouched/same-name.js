import { registerBlockType } from './registry';
import { addFilter } from '@wordpress/blocks';
import wp from './wp';

registerBlockType( 'acme/card' );
addFilter( 'a' );
wp.blocks.registerBlockStyle( 'acme/card' );
store.subscribe( listener );
register( 'a global of another script' );
