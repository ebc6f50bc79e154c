import { addFilter as filter, 'addAction' as action } from '@wordpress/hooks';

filter( 'blocks.registerBlockType', 'acme/size', addSize );
action( 'acme.ready', 'acme/log', log );
