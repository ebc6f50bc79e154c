import { registerBlockType } from '@wordpress/blocks';
import Edit from './edit';
import metadata from './block.json';

export const block = registerBlockType( metadata.name, { edit: Edit } );
