// A block whose files can be written for any shape of its attributes and markup.

export const FIRST = { author: 'author', tag: 'cite', rating: 'rating', tone: 'calm' };

const attributesOf = ( { author, tag, rating, tone } ) => ( {
	[ author ]: { type: 'string', source: 'html', selector: tag },
	[ rating ]: { type: 'number', default: 5 },
	tone: { type: 'string', default: tone },
} );

const saveOf = ( { author, tag }, name = 'save' ) => `function ${ name }( { attributes } ) {
	const { InnerBlocks, RichText } = wp.blockEditor;
	return wp.element.createElement(
		'blockquote',
		null,
		wp.element.createElement( InnerBlocks.Content ),
		wp.element.createElement( RichText.Content, { tagName: '${ tag }', value: attributes.${ author } } )
	);
}`;

export const blockJson = ( shape ) => ( {
	apiVersion: 3,
	name: 'acme/quote',
	title: 'Quote',
	attributes: attributesOf( shape ),
} );

/** Named `Save`, it is a component, and reaches the page through Fast Refresh. */
export const saveFile = ( shape, name ) => `export default ${ saveOf( shape, name ) }`;

export const editFile = ( { author, rating } ) =>
	`export default function Edit( { attributes } ) { return attributes.${ author } + attributes.${ rating }; }`;

/** The deprecation that brings markup of the shape `old` to the shape `now`. */
export const deprecation = ( old, now, rating = `old.${ old.rating }` ) => `{
	apiVersion: 3,
	attributes: ${ JSON.stringify( attributesOf( { ...old, tone: now.tone } ) ) },
	save: ${ saveOf( old ) },
	isEligible: ( stored ) => ${ old.rating !== now.rating } && '${ old.rating }' in stored,
	migrate: ( old ) => ( { ${ now.author }: old.${ old.author }, ${ now.rating }: ${ rating }, tone: old.tone } ),
}`;

export const deprecatedFile = ( ...deprecations ) => `export default [ ${ deprecations } ];`;

export const INDEX = `
import metadata from './block.json';
import deprecated from './deprecated';
import edit from './edit';
import save from './save';
registerBlockType( metadata, { edit, save, deprecated } );`;

export const quoteFiles = ( shape = FIRST, saveName = 'save' ) => ( {
	index: INDEX,
	'block.json': blockJson( shape ),
	edit: editFile( shape ),
	save: saveFile( shape, saveName ),
	deprecated: deprecatedFile(),
} );

export function quoteMarkup( shape, { author, rating = 5 }, inner = '' ) {
	const json = rating === 5 ? '' : `{"${ shape.rating }":${ rating }} `;
	const html = `<blockquote>${ inner }<${ shape.tag }>${ author }</${ shape.tag }></blockquote>`;
	return `<!-- wp:acme/quote ${ json }-->\n${ html }\n<!-- /wp:acme/quote -->`;
}
