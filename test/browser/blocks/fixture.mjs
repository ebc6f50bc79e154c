// The block that every scenario starts from, as `@wordpress/create-block` lays one out.

export const metadata = ( id, overrides ) => ( {
	apiVersion: 3,
	name: `test/${ id }`,
	title: 'Title one',
	category: 'text',
	attributes: { text: { type: 'string', default: '' } },
	editorScript: 'file:./index.js',
	...overrides,
} );

/** What an `edit` holds: a label to edit, state to keep, a field for the caret, its attributes. */
export const EDIT_BODY = `{
	const { text, ...others } = attributes;
	const [ clicks, setClicks ] = useState( 0 );
	return (
		<div { ...useBlockProps() }>
			<p>Edit one</p>
			<button onClick={ () => setClicks( clicks + 1 ) }>Clicks: { clicks }</button>
			<RichText
				identifier="text"
				value={ text }
				onChange={ ( value ) => setAttributes( { text: value } ) }
			/>
			<p>{ JSON.stringify( others ) }</p>
		</div>
	);
}`;

export const EDIT_IMPORTS = `
import { RichText, useBlockProps } from '@wordpress/block-editor';
import { useState } from '@wordpress/element';`;

export const EDIT = `${ EDIT_IMPORTS }
export default function Edit( { attributes, setAttributes } ) ${ EDIT_BODY }
`;

export const SAVE = `
import { useBlockProps } from '@wordpress/block-editor';
export default function save( { attributes } ) {
	return <p { ...useBlockProps.save() } data-save="one">{ attributes.text }</p>;
}
`;

/** The imports of the block's three parts, for a file beside them. */
export const PARTS = `
import metadata from './block.json';
import Edit from './edit';
import save from './save';`;

/** An index.js that registers the block, followed by `more`. */
export const index = ( more = '' ) => `
import { registerBlockType } from '@wordpress/blocks';${ PARTS }
registerBlockType( metadata.name, { edit: Edit, save, keywords: [ 'first' ] } );
${ more }
`;

export const blockFiles = ( id ) => ( {
	'block.json': metadata( id ),
	'index.js': index(),
	'edit.js': EDIT,
	'save.js': SAVE,
} );

/** Moves a map of files into a folder. */
export const inFolder = ( folder, files ) =>
	Object.fromEntries(
		Object.entries( files ).map( ( [ file, content ] ) => [ `${ folder }/${ file }`, content ] )
	);

/** Two instances of the block as a post stores them, the second one nested. */
export function storedMarkup( id ) {
	const block = `<!-- wp:test/${ id } {"text":"Hello"} -->
<p class="wp-block-test-${ id }" data-save="one">Hello</p>
<!-- /wp:test/${ id } -->`;
	return `${ block }\n<!-- wp:group --><div class="wp-block-group">${ block }</div><!-- /wp:group -->`;
}
