import { RichText, useBlockProps } from '@wordpress/block-editor';
import { registerBlockStyle, registerBlockType } from '@wordpress/blocks';
import metadata from './block.json';
import Edit from './edit';
import './style.scss';

registerBlockType( metadata.name, {
	edit: Edit,
	save: ( { attributes } ) => (
		<RichText.Content { ...useBlockProps.save() } tagName="p" value={ attributes.text } />
	),
} );

registerBlockStyle( metadata.name, { name: 'loud', label: 'Loud' } );
