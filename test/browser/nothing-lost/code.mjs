// The block whose code the model edits. It holds a value of each kind: two in its comment, one in its
// markup, and an inner block.
import { BLOCKS_PLUGIN } from '../../support/index.mjs';

/**
 * `schema` and `control` are the names that index.js and edit.js have for the rating. A save that
 * changes `library` imports a script that the page lacks, and so needs a reload.
 */
export const ORIGINAL = { schema: 'rating', control: 'rating', savesChildren: true, throws: false };
export const LIBRARIES = [ 'annotations', 'nux' ];

export const sourcesOf = ( { schema, control, savesChildren, throws, library } ) => ( {
	'src/review/index.js': `
		import '@wordpress/${ library }';
		import { registerBlockType } from '@wordpress/blocks';
		import Edit from './edit';
		import save from './save';
		registerBlockType( 'acme/review', {
			attributes: {
				label: { type: 'string' },
				${ schema }: { type: 'number' },
				note: { type: 'rich-text', source: 'rich-text', selector: 'cite' },
			},
			edit: Edit,
			save,
		} );
		${ throws ? 'missing();' : '' }`,
	'src/review/edit.js': `
		import { InnerBlocks, RichText, useBlockProps } from '@wordpress/block-editor';
		import { TextControl } from '@wordpress/components';
		export default function Edit( { attributes, setAttributes } ) {
			return (
				<div { ...useBlockProps() }>
					<TextControl label="label" value={ attributes.label } onChange={ ( label ) => setAttributes( { label } ) } />
					<TextControl label="rating" value={ attributes.${ control } ?? '' } onChange={ ( it ) => setAttributes( { ${ control }: Number( it ) } ) } />
					<RichText tagName="cite" value={ attributes.note } onChange={ ( note ) => setAttributes( { note } ) } />
					<InnerBlocks />
				</div>
			);
		}`,
	'src/review/save.js': `
		import { InnerBlocks, RichText, useBlockProps } from '@wordpress/block-editor';
		export default function save( { attributes } ) {
			return (
				<div { ...useBlockProps.save() }>
					<RichText.Content tagName="cite" value={ attributes.note } />
					${ savesChildren ? '<InnerBlocks.Content />' : '' }
				</div>
			);
		}`,
} );

export const OTHER_FILES = {
	'plugin.php': BLOCKS_PLUGIN,
	'src/review/block.json': {
		apiVersion: 3,
		name: 'acme/review',
		title: 'Review',
		editorScript: 'file:./index.js',
	},
};

export const STORED = { label: 'x', rating: '4', note: 'n', child: 'c' };

export const CONTENT = `<!-- wp:acme/review {"label":"x","rating":4} -->
<div class="wp-block-acme-review"><cite>n</cite><!-- wp:paragraph -->
<p>c</p>
<!-- /wp:paragraph --></div>
<!-- /wp:acme/review -->`;

/** The values that some markup holds. It is read with no help from the block's code. */
export const valuesIn = ( markup ) => ( {
	label: /"label":"(.*?)"/.exec( markup )?.[ 1 ],
	rating: /"rating":(\d+)/.exec( markup )?.[ 1 ],
	note: /<cite>(.*?)<\/cite>/.exec( markup )?.[ 1 ],
	child: /<p>(.*?)<\/p>/.exec( markup )?.[ 1 ],
} );

/** The values that saving would drop with this code. */
export const droppedBy = ( { schema, savesChildren } ) => [
	...( schema === 'rating' ? [] : [ 'rating' ] ),
	...( savesChildren ? [] : [ 'child' ] ),
];
