// Changes that WordPress does not take by registering again.
import { expect } from 'vitest';
import { eventually } from '../../../support/eventually.mjs';
import { EDIT_BODY, EDIT_IMPORTS, index, metadata, SAVE } from '../fixture.mjs';

const TONE = {
	text: { type: 'string', default: '' },
	tone: { type: 'string', default: 'calm' },
};

export default [
	{
		id: 'stored-default',
		title: "a new attribute's default reaches the blocks of a clean post",
		core: true,
		stored: true,
		async run( { update, write, shows } ) {
			await update( () =>
				write( { 'block.json': metadata( 'stored-default', { attributes: TONE } ) } )
			);
			await shows( '"tone":"calm"' );
		},
	},
	{
		id: 'invalid',
		title: 'a save that would make stored content invalid is pointed out, and no other',
		stored: true,
		async run( { swap, logged } ) {
			await swap( 'save.js', '{ attributes.text }', '{ String( attributes.text ) }' );
			await swap( 'save.js', '"one"', '"two"' );
			await eventually( () => logged( /^\[block-refresh\] test\/invalid:/ ) ).toEqual( [
				expect.stringMatching( /: 2 invalid, in .*- .*"one".*\+ .*"two".*deprecate/s ),
			] );
		},
	},
	{
		id: 'gone',
		title: 'blocks of a removed type keep their markup, and come back with the type',
		stored: true,
		remounts: true,
		async run( { swap, shows, page, editor, blockType } ) {
			const markup = () =>
				page.evaluate( () =>
					wp.blocks.serialize( wp.data.select( 'core/block-editor' ).getBlocks() )
				);
			const before = await markup();
			await swap( 'index.js', 'registerBlockType( m', 'void ( m' );
			expect( await blockType() ).toBeUndefined();
			await eventually( () =>
				editor.canvas.locator( '[data-type="core/missing"]' ).count()
			).toBe( 2 );
			expect( await markup() ).toBe( before );

			await swap( 'index.js', 'void ( m', 'registerBlockType( m' );
			await shows( 'Hello' );
			expect( await markup() ).toBe( before );
		},
	},
	{
		id: 'undone',
		title: 'a state that undo brings back gets the new save and the new default',
		async run( { update, edit, write, shows, editor } ) {
			const undoAndRedo = async ( check ) => {
				await editor.dispatch( 'core', 'undo' );
				await check();
				await editor.dispatch( 'core', 'redo' );
			};
			// WordPress now has the earlier state's markup in its cache.
			await undoAndRedo( () => eventually( editor.content ).toContain( '"one">Hello<' ) );
			await update( () => edit( 'save.js', '"one"', '"two"' ) );
			await update( () =>
				write( { 'block.json': metadata( 'undone', { attributes: TONE } ) } )
			);
			await undoAndRedo( async () => {
				await shows( '"tone":"calm"' );
				expect( await editor.content() ).not.toContain( '"one"' );
			} );
		},
	},
	{
		id: 'parsed-again',
		title: 'a new selector and a migration apply to stored and typed text',
		core: true,
		files: { 'save.js': SAVE.replace( 'function save', 'function Save' ) },
		async run( { update, write, shows, instances, editor, logged } ) {
			const attributes = { text: TONE.text, copy: { source: 'text', selector: 'p' } };
			await update( () =>
				write( { 'block.json': metadata( 'parsed-again', { attributes } ) } )
			);
			await shows( '"copy":"He' );
			expect( await instances.first().textContent() ).toContain( '"copy":"He[unsaved]llo"' );

			const deprecated = `deprecated: [ {
				apiVersion: 3,
				attributes: { text: metadata.attributes.text },
				save: ( { attributes } ) => <p { ...wp.blockEditor.useBlockProps.save() } data-save="one">{ attributes.text }</p>,
				migrate: ( { text } ) => ( { text, copy: text.toUpperCase() } ),
			} ], keywords`;
			await update( () =>
				write( { 'index.js': index().replace( 'keywords', deprecated ) } )
			);
			await update( () =>
				write( {
					'save.js': SAVE.replace( 'function save', 'function Save' ).replace(
						'"one"',
						'"two"'
					),
				} )
			);
			await shows( '"copy":"HE' );
			expect( await instances.first().textContent() ).toContain( '"copy":"HE[UNSAVED]LLO"' );
			expect( await editor.content() ).not.toContain( 'data-save="one"' );
			expect( logged( /would drop/ ) ).toEqual( [] );
		},
	},
	{
		id: 'json',
		title: 'block.json: title, attributes, supports, styles and variations',
		core: true,
		files: {
			'block.json': metadata( 'json', {
				supports: { html: false },
				styles: [ { name: 'old', label: 'Old' } ],
				variations: [ { name: 'old', title: 'Old' } ],
			} ),
		},
		async run( { update, write, shows, blockType, styles, variations } ) {
			const changed = metadata( 'json', {
				title: 'Title two',
				attributes: TONE,
				supports: { reusable: false },
				styles: [ { name: 'new', label: 'New' } ],
				variations: [ { name: 'new', title: 'New' } ],
			} );
			await update( () => write( { 'block.json': changed } ) );
			await shows( '"tone":"calm"' );
			const { title, supports } = await blockType();
			expect( title ).toBe( 'Title two' );
			expect( supports.reusable ).toBe( false );
			expect( supports ).not.toHaveProperty( 'html' );
			expect( await styles() ).toEqual( [ 'New' ] );
			expect( await variations() ).toEqual( [ 'New' ] );
		},
	},
	{
		id: 'save-component',
		title: 'a save written as a component named Save',
		core: true,
		files: { 'save.js': SAVE.replace( 'function save', 'function Save' ) },
		async run( { swap, editor } ) {
			for ( const [ from, to ] of [
				[ '"one"', '"two"' ],
				[ '"two"', '"three"' ],
			] ) {
				expect( await editor.content() ).toContain( `data-save=${ from }` );
				await swap( 'save.js', from, to );
				expect( await editor.content() ).not.toContain( `data-save=${ from }` );
			}
			expect( await editor.content() ).toContain( 'data-save="three"' );
		},
	},
	{
		id: 'inline',
		title: 'an inline edit keeps its hook state',
		core: true,
		files: {
			'index.js': `${ EDIT_IMPORTS }
				import { registerBlockType } from '@wordpress/blocks';
				import save from './save';
				registerBlockType( 'test/inline', {
					edit: ( { attributes, setAttributes } ) => ${ EDIT_BODY },
					save,
				} );`,
		},
		async run( { swap, shows } ) {
			await swap( 'index.js', 'Edit one', 'Edit two' );
			await shows( 'Edit two' );
		},
	},
	{
		id: 'new-hook',
		title: 'an inline edit whose hooks changed starts afresh',
		remounts: true,
		files: {
			'index.js': `${ EDIT_IMPORTS }
				import save from './save';
				wp.blocks.registerBlockType( 'test/new-hook', {
					edit( { attributes, setAttributes } ) ${ EDIT_BODY },
					save,
				} );`,
		},
		async run( { swap, shows } ) {
			await swap(
				'index.js',
				/const \[ clicks.*Edit one/s,
				( text ) =>
					`const [ word ] = useState( 'two' ); ${ text.replace( 'Edit one', 'Edit { word }' ) }`
			);
			await shows( 'Edit twoClicks: 0' );
		},
	},
	{
		id: 'order',
		title: 'filters keep their order, and removing one leaves others in its namespace',
		core: true,
		files: {
			'index.js': index( `import './a'; import './b';` ),
			'a.js': `wp.hooks.addFilter( 'test.order', 'test/shared', ( text ) => text + 'a' );`,
			'b.js': `wp.hooks.addFilter( 'test.order', 'test/shared', ( text ) => text + 'b' );`,
		},
		async run( { swap, applyFilters } ) {
			await swap( 'a.js', "'a'", "'A'" );
			expect( await applyFilters( 'test.order' ) ).toBe( 'Ab' );
			await swap( 'a.js', /.+/, '// Nothing is left.' );
			expect( await applyFilters( 'test.order' ) ).toBe( 'b' );
		},
	},
	{
		id: 'type-filter',
		title: 'a blocks.registerBlockType filter applies again, though it mutates its input',
		core: true,
		files: {
			'index.js': `import './filter';${ index() }`,
			'filter.js': `
				import { addFilter } from '@wordpress/hooks';
				addFilter( 'blocks.registerBlockType', 'test/attributes', ( settings, name ) => {
					if ( name === 'test/type-filter' || name === 'core/verse' ) {
						settings.attributes.before = { type: 'string' };
					}
					return settings;
				} );`,
		},
		async run( { swap, blockType } ) {
			await swap( 'filter.js', '.before', '.after' );
			for ( const name of [ 'test/type-filter', 'core/verse' ] ) {
				const { attributes } = await blockType( name );
				expect( attributes ).toHaveProperty( 'after' );
				expect( attributes ).not.toHaveProperty( 'before' );
			}
		},
	},
	{
		id: 'removals',
		title: 'deleting a call that unregisters brings the original back in its place',
		files: {
			'index.js': index( `import './originals'; import './removals';` ),
			'originals.js': [ 'a', 'b' ]
				.map(
					( key ) => `
					wp.hooks.addFilter( 'test.removals', 'test/${ key }', ( text ) => text + '${ key }' );
					wp.blocks.registerBlockVariation( 'test/removals', { name: '${ key }', title: '${ key }' } );`
				)
				.join( '' ),
			'removals.js': `
				import domReady from '@wordpress/dom-ready';
				wp.hooks.removeFilter( 'test.removals', 'test/a' );
				wp.blocks.unregisterBlockVariation( 'test/removals', 'a' );
				domReady( async () => {
					await window._wpLoadBlockEditor;
					wp.blocks.unregisterBlockType( 'core/audio' );
					wp.blocks.unregisterBlockStyle( 'core/separator', 'wide' );
				} );`,
		},
		async run( { swap, applyFilters, variations, styles, blockType } ) {
			const stylesBefore = await styles( 'core/separator' );
			expect( await blockType( 'core/audio' ) ).toBeUndefined();
			expect( await applyFilters( 'test.removals' ) ).toBe( 'b' );
			expect( await variations() ).toEqual( [ 'b' ] );

			await swap( 'removals.js', /.+/s, '// Nothing is left.' );
			expect( ( await blockType( 'core/audio' ) ).title ).toBe( 'Audio' );
			expect( await applyFilters( 'test.removals' ) ).toBe( 'ab' );
			expect( await variations() ).toEqual( [ 'a', 'b' ] );
			expect( await styles( 'core/separator' ) ).toEqual(
				stylesBefore.toSpliced( 1, 0, 'Wide Line' )
			);
		},
	},
];
