import { getBlockType } from '@wordpress/blocks';

getBlockType( 'core/quote' );
