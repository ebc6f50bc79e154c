// Block folders and `block.json`, in the post editor.
import { expect } from 'vitest';
import { eventually } from '../../../support/eventually.mjs';
import { leaveAndStay } from '../../../support/leaving.mjs';
import { searchInserter, styleOf } from '../editor.mjs';
import { block } from '../project.mjs';

const instance = ( editor, name ) => editor.canvas.locator( `[data-type="acme/${ name }"]` );

export default [
	// It is the first, since an earlier save's recheck would have the preview fetch the broken file.
	{
		id: 'render-fatal',
		title: 'a fatal error in render.php keeps the preview, and names its line',
		changesNothing: true,
		async run( { editor, project } ) {
			const notice = editor.page.locator( '.components-notice.is-error' );
			await editor.canvas.getByText( 'Render one' ).waitFor();
			project.edit( 'src/rendered/render.php', "'Render one'", 'acme_missing()' );
			await eventually( () => notice.allTextContents() ).toEqual( [
				expect.stringMatching( /acme_missing\(\) in \S*render\.php on line 2/ ),
			] );
			expect( await instance( editor, 'rendered' ).textContent() ).toBe( 'Render one' );

			project.edit( 'src/rendered/render.php', 'acme_missing()', "'Render two'" );
			await editor.canvas.getByText( 'Render two' ).waitFor();
			expect( await notice.count() ).toBe( 0 );
		},
	},
	{
		id: 'new-block',
		title: 'a new block folder appears with its script and styles, and is hot',
		core: true,
		takesFocus: true,
		async run( { editor, project } ) {
			// The post has held one since before its type existed.
			project.write( block( 'fresh' ) );
			await eventually( () => instance( editor, 'fresh' ).allTextContents() ).toEqual( [
				'Edit fresh one',
			] );
			await eventually( styleOf( instance( editor, 'fresh' ), 'paddingLeft' ) ).toBe( '7px' );

			project.edit( 'src/fresh/index.js', 'fresh one', 'fresh two' );
			await editor.canvas.getByText( 'Edit fresh two' ).waitFor();
			project.edit( 'src/fresh/style.scss', '7px', '8px' );
			await eventually( styleOf( instance( editor, 'fresh' ), 'paddingLeft' ) ).toBe( '8px' );
			const inserter = await searchInserter( editor, 'Acme fresh' );
			await eventually( inserter.titles ).toContain( 'Acme fresh' );
			await inserter.close();
		},
	},
	{
		id: 'new-block-saved-again',
		title: 'a new block that is saved again while its script downloads gets the later version',
		async run( { editor, project } ) {
			const { page } = editor;
			const script = ( text ) => `import { addFilter } from '@wordpress/hooks';
				addFilter( 'acme.slow', 'test/slow', () => '${ text }' );`;
			const filtered = () =>
				page.evaluate( () => wp.hooks.applyFilters( 'acme.slow', 'None' ) );
			const isScript = ( { pathname } ) => pathname.endsWith( '/slow/index.js' );
			let download;
			await page.route( isScript, async ( route ) => {
				if ( route.request().resourceType() !== 'script' || download ) {
					return route.continue();
				}
				download = { route, body: await ( await fetch( route.request().url() ) ).text() };
			} );
			project.write( { ...block( 'slow' ), 'src/slow/index.js': script( 'First' ) } );
			await eventually( () => download ).toBeDefined();

			// The edit to a script that has run shows when the page has the hot update of both.
			const updates = () => editor.logged( /src\/late\/index\.js/ ).length;
			const before = updates();
			project.write( { 'src/slow/index.js': script( 'Second' ) } );
			project.edit( 'src/late/index.js', /$/, '\nwindow.isLateEdited = true;' );
			await eventually( updates ).toBeGreaterThan( before );
			await download.route.fulfill( { body: download.body, contentType: 'text/javascript' } );
			await eventually( filtered ).toBe( 'Second' );

			await page.unroute( isScript );
			project.write( { 'src/slow': null } );
			await eventually( filtered ).toBe( 'None' );
		},
	},
	{
		id: 'new-block-cut-off',
		title: 'the script of a new block is requested again if a navigation has cut it off',
		takesFocus: true,
		async run( { editor, project } ) {
			const type = () => editor.select( 'core/blocks', 'getBlockType', 'acme/cut' );
			await leaveAndStay(
				editor.page,
				( { pathname }, kind ) => pathname.includes( '/cut/' ) && kind === 'script',
				() => project.write( block( 'cut' ) )
			);
			await eventually( type ).toHaveProperty( 'name', 'acme/cut' );
			project.write( { 'src/cut': null } );
			await eventually( type ).toBeUndefined();
		},
	},
	{
		id: 'deleted-block',
		title: 'a deleted block folder goes, its instances stay, and it can come back',
		async run( { editor, project } ) {
			const content = await editor.content();
			const links = () => editor.canvas.locator( 'link[href*="/early/"]' ).count();
			const files = Object.fromEntries(
				[ ...Object.keys( block( 'early' ) ), 'src/early/variations.php' ].map(
					( file ) => [ file, project.read( file ) ]
				)
			);
			project.write( { 'src/early': null } );
			await eventually( () =>
				editor.select( 'core/blocks', 'getBlockType', 'acme/early' )
			).toBeUndefined();
			await eventually( links ).toBe( 0 );
			expect( await editor.content() ).toBe( content );

			project.write( files );
			await editor.canvas.getByText( 'Edit early one' ).waitFor();
			await eventually( links ).toBe( 1 );
			expect( await editor.content() ).toBe( content );
		},
	},
	{
		id: 'server-keys',
		title: 'keys that only the server reads load new scripts and styles, and drop old ones',
		async run( { editor, project } ) {
			const metadata = JSON.parse( project.read( 'src/late/block.json' ) );
			const filtered = () =>
				editor.page.evaluate( () => wp.hooks.applyFilters( 'acme.extra', 'none' ) );
			const late = instance( editor, 'late' );
			project.write( {
				'src/late/extra.scss': '.wp-block-acme-late { padding-right: 9px; }',
				'src/late/extra.js': `
					import { addFilter } from '@wordpress/hooks';
					import { store } from '@wordpress/nux';
					import './extra.scss';
					addFilter( 'acme.extra', 'test/extra', () => store.name );`,
				'src/late/block.json': {
					...metadata,
					editorScript: [ 'file:./index.js', 'file:./extra.js' ],
					editorStyle: 'file:./extra.css',
					style: undefined,
				},
			} );
			await eventually( filtered ).toBe( 'core/nux' );
			await eventually( styleOf( late, 'paddingRight' ) ).toBe( '9px' );
			await eventually( styleOf( late, 'paddingLeft' ) ).toBe( '0px' );

			// For these supports the editor adds an attribute that PHP does not, to the definition itself.
			const supports = { color: { text: false } };
			project.write( { 'src/late/block.json': { ...metadata, supports } } );
			await eventually( filtered ).toBe( 'none' );
			await eventually( styleOf( late, 'paddingRight' ) ).toBe( '0px' );
			await eventually( styleOf( late, 'paddingLeft' ) ).toBe( '7px' );
		},
	},
	{
		id: 'variations-php',
		title: "variations.php changes a block's variations",
		current: true,
		async run( { editor, project } ) {
			project.edit( 'src/early/variations.php', 'Wide one', 'Wide two' );
			await eventually( () =>
				editor.select( 'core/blocks', 'getBlockVariations', 'acme/early' )
			).toMatchObject( [ { title: 'Wide two' } ] );
		},
	},
].map( ( scenario ) => ( { ...scenario, blocks: true } ) );
