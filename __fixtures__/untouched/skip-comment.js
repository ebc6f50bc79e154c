// @block-refresh reload
import { registerBlockType } from '@wordpress/blocks';

registerBlockType( 'acme/card', {} ); // @block-refresh skip
