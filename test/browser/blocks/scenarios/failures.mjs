// Broken edits, and edits that cannot be swapped.
import { expect } from 'vitest';
import { eventually } from '../../../support/eventually.mjs';
import { index } from '../fixture.mjs';

const OVERLAY =
	'#webpack-dev-server-client-overlay, #react-refresh-overlay, #rspack-dev-server-client-overlay, vite-error-overlay';

export default [
	{
		id: 'syntax',
		title: 'a syntax error is shown, the last version stays, and the next save applies',
		core: true,
		throws: true,
		async run( { edit, swap, shows, blockType, page } ) {
			const overlays = () => page.locator( OVERLAY ).count();
			edit( 'index.js', "'first' ]", "'second' ] ]" );
			await eventually( overlays ).toBeGreaterThan( 0 );
			await shows( 'Edit one' );
			expect( ( await blockType() ).keywords ).toEqual( [ 'first' ] );

			await swap( 'index.js', '] ]', ']' );
			expect( ( await blockType() ).keywords ).toEqual( [ 'second' ] );
			await eventually( overlays ).toBe( 0 );
		},
	},
	{
		id: 'throws',
		title: 'a module that throws half-way changes nothing, and the next save applies',
		core: true,
		throws: true,
		files: {
			'index.js': index( `// Half-way.
				wp.blocks.registerBlockStyle( metadata.name, { name: 'kept', label: 'Kept' } );` ),
		},
		async run( { edit, swap, shows, blockType, styles, logged, page } ) {
			const notices = () => page.locator( '.components-notice.is-error' ).allTextContents();
			edit( 'index.js', /'first'.*Half-way\./s, "'second' ] } ); undefinedFunction();" );
			await eventually( () => logged( /src\/throws\/index\.js failed/ ) ).toHaveLength( 1 );
			await eventually( notices ).toEqual( [
				expect.stringContaining( 'undefinedFunction' ),
			] );
			await shows( 'Edit one' );
			expect( ( await blockType() ).keywords ).toEqual( [ 'first' ] );
			expect( await styles() ).toEqual( [ 'Kept' ] );

			await swap( 'index.js', 'undefinedFunction();', '' );
			expect( ( await blockType() ).keywords ).toEqual( [ 'second' ] );
			expect( await styles() ).toEqual( [ 'Kept' ] );
			await eventually( notices ).toEqual( [] );
		},
	},
	{
		id: 'half-saved',
		title: 'a file that is empty in the middle of a save is waited for, and one that stays empty applies',
		core: true,
		plugin: true,
		files: {
			'index.js': index( `import './style';` ),
			'style.js': `wp.blocks.registerBlockStyle( 'test/half-saved', { name: 'a', label: 'One' } );`,
		},
		async run( { update, editSlowly, write, styles, logged } ) {
			await update( () => editSlowly( 'style.js', 'One', 'Two' ) );
			expect( await styles() ).toEqual( [ 'Two' ] );
			expect( logged( /removed/ ) ).toEqual( [] );

			expect( await update( () => write( { 'style.js': '' } ) ) ).toContain( 'removed' );
			expect( await styles() ).toEqual( [] );
		},
	},
	{
		id: 'broken-edit',
		title: 'a syntax error in a component is harmless too',
		throws: true,
		async run( { edit, swap, shows, page } ) {
			edit( 'edit.js', 'Edit one</p>', 'Edit two</b>' );
			await eventually( () => page.locator( OVERLAY ).count() ).toBeGreaterThan( 0 );
			await shows( 'Edit one' );
			await swap( 'edit.js', '</b>', '</p>' );
			await shows( 'Edit two' );
		},
	},
	{
		id: 'crash',
		title: 'an edit that throws as it renders is taken back, and the next save applies',
		throws: true,
		files: {
			'index.js': index().replace(
				'edit: Edit',
				'edit: ( props ) => <Edit { ...props } attributes={ props.attributes } />'
			),
		},
		async run( { edit, swap, shows, page, hidesErrors } ) {
			const notices = () => page.locator( '.components-notice.is-error' ).allTextContents();
			const error = hidesErrors ? "Only the browser's console has the error" : 'TypeError';
			const failure = ( place ) => [
				expect.stringContaining(
					`src/crash/${ place } failed to render, so the last working version stays. ${ error }`
				),
			];
			edit( 'index.js', 'props.attributes', 'null' );
			await eventually( notices ).toEqual( failure( 'index.js' ) );
			await shows( 'Edit one' );
			await swap( 'index.js', 'null', 'props.attributes' );
			await eventually( notices ).toEqual( [] );

			edit( 'edit.js', 'Edit one', 'Edit two{ attributes.nope.title }' );
			await eventually( notices ).toEqual( failure( hidesErrors ? 'edit.js' : 'edit.js:9' ) );
			await shows( 'Edit one' );
			await swap( 'edit.js', '{ attributes.nope.title }', '' );
			await shows( 'Edit two' );
			await eventually( notices ).toEqual( [] );
		},
	},
	{
		id: 'comment',
		title: '`// @block-refresh reload` reloads, says so, and keeps unsaved content',
		core: true,
		reloads: /src\/comment\/index\.js .*@block-refresh reload/,
		files: { 'index.js': `// @block-refresh reload${ index() }` },
		run: ( { edit } ) => edit( 'index.js', 'first', 'second' ),
		async afterReload( { blockType } ) {
			expect( ( await blockType() ).keywords ).toEqual( [ 'second' ] );
		},
	},
	{
		id: 'skip',
		title: '`// @block-refresh skip` leaves a file to the bundler, which cannot swap it',
		reloads: /src\/skip\/index\.js \w+/,
		files: { 'index.js': `// @block-refresh skip${ index() }` },
		run: ( { edit } ) => edit( 'index.js', 'first', 'second' ),
		async afterReload( { blockType } ) {
			expect( ( await blockType() ).keywords ).toEqual( [ 'second' ] );
		},
	},
	{
		id: 'root',
		title: 'a side effect that cannot be undone reloads, and is named',
		reloads: /src\/root\/index\.js .*adds elements to the page/,
		files: {
			'index.js': index( `
				import domReady from '@wordpress/dom-ready';
				import { createRoot } from '@wordpress/element';
				domReady( () => {
					const container = document.body.appendChild( document.createElement( 'div' ) );
					createRoot( container ).render( <i className="test-root">Root one</i> );
				} );` ),
		},
		run: ( { edit } ) => edit( 'index.js', 'Root one', 'Root two' ),
		async afterReload( { page } ) {
			expect( await page.locator( '.test-root' ).allTextContents() ).toEqual( [
				'Root two',
			] );
		},
	},
	{
		id: 'new-import',
		title: 'importing a WordPress package that the page has not loaded reloads',
		reloads: /src\/new-import\/index\.js .*annotations/,
		run: ( { edit } ) =>
			edit(
				'index.js',
				"keywords: [ 'first' ] } );",
				"keywords: [ store.name ] } ); import { store } from '@wordpress/annotations';"
			),
		async afterReload( { blockType } ) {
			expect( ( await blockType() ).keywords ).toEqual( [ 'core/annotations' ] );
		},
	},
];
