import * as blocks from '@wordpress/blocks';
import hooks from '@wordpress/hooks';

blocks.registerBlockStyle( 'core/quote', { name: 'fancy' } );
blocks[ 'registerBlockVariation' ]( 'core/group', { name: 'card' } );
hooks[ `addFilter` ]( 'a', 'acme/a', filter );
blocks.getBlockType( 'core/quote' );
