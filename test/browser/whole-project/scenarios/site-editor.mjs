// Templates and global styles, in the site editor.
import { expect } from 'vitest';
import { eventually } from '../../../support/eventually.mjs';
import { notesOf, screenshot } from '../../safety/page.mjs';
import { styleOf } from '../editor.mjs';
import { paragraph, pattern, template } from '../project.mjs';

export const readParagraphs = ( editor ) =>
	editor.canvas.locator( '[data-type="core/paragraph"]' ).allTextContents();
const dirtyRecords = ( editor ) => editor.select( 'core', '__experimentalGetDirtyEntityRecords' );

export default [
	{
		id: 'templates',
		title: 'a template and a part are shown anew, and a new template is listed',
		async run( { editor, project, compare } ) {
			const slugs = () =>
				editor.page.evaluate( () =>
					wp.data
						.select( 'core' )
						.getEntityRecords( 'postType', 'wp_template', { per_page: -1 } )
						?.map( ( { slug } ) => slug )
						.sort()
				);
			await eventually( () => readParagraphs( editor ) ).toEqual( [
				'Header one',
				'Template one',
			] );
			await eventually( slugs ).toEqual( [ 'index', 'single' ] );
			// Blocks make such changes as they mount. They are not the user's.
			await editor.page.evaluate( () => {
				const actions = wp.data.dispatch( 'core/block-editor' );
				const clientId = wp.data.select( 'core/block-editor' ).getBlockOrder().at( -1 );
				actions.__unstableMarkNextChangeAsNotPersistent();
				actions.updateBlockAttributes( clientId, { placeholder: 'Derived' } );
			} );
			project.edit( 'templates/index.html', 'Template one', 'Template two' );
			await eventually( () => readParagraphs( editor ) ).toEqual( [
				'Header one',
				'Template two',
			] );
			project.edit( 'parts/header.html', 'Header one', 'Header two' );
			await eventually( () => readParagraphs( editor ) ).toEqual( [
				'Header two',
				'Template two',
			] );

			project.write( { 'templates/404.html': paragraph( 'Lost' ) } );
			await eventually( slugs ).toEqual( [ '404', 'index', 'single' ] );
			project.write( { 'templates/404.html': '<!-- wp:template-part {"slug":"gone"} /-->' } );
			await eventually( () => editor.logged( /Mistake in/ ) ).toEqual( [
				expect.stringMatching(
					/the template ".*404": it has the template part "gone", which does not exist \(.*templates\/404\.html/
				),
			] );
			project.write( { 'templates/404.html': null } );
			await eventually( slugs ).toEqual( [ 'index', 'single' ] );
			project.edit( 'styles/night.json', 'Night one', 'Night two' );
			await eventually( () =>
				editor.select( 'core', '__experimentalGetCurrentThemeGlobalStylesVariations' )
			).toMatchObject( [ { title: 'Night two' } ] );

			expect( await dirtyRecords( editor ) ).toEqual( [] );
			expect( await editor.select( 'core', 'hasUndo' ) ).toBe( false );
			await compare( readParagraphs );
		},
	},
	{
		id: 'navigation',
		title: 'a part whose pattern has a navigation block follows each save, and is not marked as changed',
		async run( { editor, project } ) {
			const header = project.read( 'parts/header.html' );
			const withMenu = ( text ) =>
				pattern( 'header', 'Header', text ) +
				'<!-- wp:group --><div class="wp-block-group"><!-- wp:site-title /--><!-- wp:navigation /--></div><!-- /wp:group -->';
			project.write( {
				'patterns/header.php': withMenu( 'Menu one' ),
				'parts/header.html': '<!-- wp:pattern {"slug":"acme/header"} /-->',
			} );
			for ( const text of [ 'Menu one', 'Menu two', 'Menu three' ] ) {
				project.write( { 'patterns/header.php': withMenu( text ) } );
				await eventually( () => readParagraphs( editor ) ).toContain( text );
				// The block gives itself the site's fallback menu, which lists the pages.
				await editor.canvas.locator( '[data-type="core/page-list"]' ).waitFor();
				expect( await dirtyRecords( editor ) ).toEqual( [] );
				expect( await editor.select( 'core', 'hasUndo' ) ).toBe( false );
			}
			project.write( { 'parts/header.html': header, 'patterns/header.php': null } );
			await eventually( () => readParagraphs( editor ) ).not.toContain( 'Menu three' );
		},
	},
	{
		id: 'global-styles',
		title: 'theme.json applies under unsaved changes to global styles',
		async run( { editor, project, compare } ) {
			const body = editor.canvas.locator( 'body' );
			const id = await editor.select( 'core', '__experimentalGetCurrentGlobalStylesId' );
			const setText = ( styles ) =>
				editor.dispatch( 'core', 'editEntityRecord', 'root', 'globalStyles', id, {
					styles,
				} );
			await setText( { color: { text: '#0000ff' } } );
			await eventually( styleOf( body, 'color' ) ).toBe( 'rgb(0, 0, 255)' );

			const theme = JSON.parse( project.read( 'theme.json' ) );
			theme.styles.color = { background: '#ffff09', text: '#000009' };
			project.write( { 'theme.json': theme } );
			await eventually( styleOf( body, 'backgroundColor' ) ).toBe( 'rgb(255, 255, 9)' );
			expect( await styleOf( body, 'color' )() ).toBe( 'rgb(0, 0, 255)' );
			await eventually( notesOf( editor ) ).toEqual( [
				expect.stringContaining( 'Global Styles have their own styles.color.text.' ),
			] );
			await editor.page.locator( 'block-refresh-notes' ).getByLabel( 'Dismiss' ).click();

			await setText( {} );
			await compare();
		},
	},
	{
		id: 'variation',
		title: 'an unsaved choice of a style variation follows its file, and a saved one is offered again',
		async run( { editor, project } ) {
			const { page } = editor;
			const background = styleOf( editor.canvas.locator( 'body' ), 'backgroundColor' );
			const id = await editor.select( 'core', '__experimentalGetCurrentGlobalStylesId' );
			const record = [ 'root', 'globalStyles', id ];
			const variation = ( color ) => ( {
				version: 3,
				title: 'Night',
				settings: { color: { palette: [ { slug: 'brand', name: 'Brand', color } ] } },
				styles: {
					color: { background: 'var:preset|color|brand' },
					spacing: { blockGap: '3px' },
				},
			} );
			const save = ( color ) => project.write( { 'styles/night.json': variation( color ) } );
			const listed = async () =>
				(
					await editor.select(
						'core',
						'__experimentalGetCurrentThemeGlobalStylesVariations'
					)
				)[ 0 ];
			const valuesOf = ( { settings, styles } ) => ( { settings, styles } );
			// WordPress marks a variation as active by this comparison.
			const expectActive = async () =>
				expect(
					valuesOf( await editor.select( 'core', 'getEditedEntityRecord', ...record ) )
				).toEqual( valuesOf( await listed() ) );

			save( '#000011' );
			await eventually( listed ).toMatchObject( { title: 'Night' } );
			await editor.dispatch(
				'core',
				'editEntityRecord',
				...record,
				valuesOf( await listed() )
			);
			await eventually( background ).toBe( 'rgb(0, 0, 17)' );
			save( '#000012' );
			await eventually( background ).toBe( 'rgb(0, 0, 18)' );
			await expectActive();

			await editor.dispatch( 'core', 'saveEditedEntityRecord', ...record );
			for ( const [ index, color ] of [ '#000013', '#000014' ].entries() ) {
				save( color );
				await eventually( () =>
					editor.logged( /variation Night does not show/ )
				).toHaveLength( index + 1 );
			}
			expect( await background() ).toBe( 'rgb(0, 0, 18)' );
			expect( await dirtyRecords( editor ) ).toEqual( [] );
			await screenshot( editor, 'variation' );
			await page.getByRole( 'button', { name: 'Apply again' } ).click();
			await eventually( background ).toBe( 'rgb(0, 0, 20)' );
			await expectActive();
			expect( await notesOf( editor )() ).toEqual( [] );

			await editor.dispatch( 'core', 'editEntityRecord', ...record, {
				settings: {},
				styles: {},
			} );
			await editor.dispatch( 'core', 'saveEditedEntityRecord', ...record );
		},
	},
	{
		id: 'own-saves',
		title: 'what the user has saved in the editor is not reported as the doing of a file',
		async run( { editor, project } ) {
			await editor.page.evaluate( async () => {
				const { saveEntityRecord } = wp.data.dispatch( 'core' );
				const id = wp.data.select( 'core' ).__experimentalGetCurrentGlobalStylesId();
				const custom = [ { slug: 'own', name: 'Own', color: '#123456' } ];
				const settings = { color: { palette: { custom } } };
				await saveEntityRecord( 'root', 'globalStyles', { id, settings } );
				await saveEntityRecord( 'postType', 'wp_template_part', {
					slug: 'own',
					content: '',
				} );
			} );
			project.write( { 'inc/unused.php': '<?php' } );
			await eventually( () => editor.logged( /unused\.php/ ) ).toEqual( [
				'[block-refresh] Nothing in the editor changed (inc/unused.php)',
			] );
		},
	},
	{
		id: 'changed-template',
		title: 'a template that the user has changed, or customised, stays',
		async run( { editor, project, compare } ) {
			const kept = () => editor.logged( /Kept your changes to the template index/ );
			const mine = editor.canvas.locator( '[data-type="core/paragraph"]' ).last();
			await mine.click();
			await mine.fill( 'Mine' );
			await eventually( () => dirtyRecords( editor ) ).toMatchObject( [
				{ name: 'wp_template' },
			] );
			project.write( {
				'templates/index.html': template( 'Theirs' ),
				'parts/header.html': paragraph( 'Header three' ),
			} );
			await eventually( () => readParagraphs( editor ) ).toEqual( [
				'Header three',
				'Mine',
			] );
			await eventually( kept ).not.toEqual( [] );

			await editor.dispatch( 'core/editor', 'savePost' );
			await eventually( () => dirtyRecords( editor ) ).toEqual( [] );
			project.write( { 'templates/index.html': template( 'Theirs again' ) } );
			await eventually( notesOf( editor ) ).toContainEqual(
				expect.stringMatching(
					/^templates\/index\.html does not show, .* customised copy of the template index/
				)
			);
			const [ opened ] = await Promise.all( [
				editor.page.waitForEvent( 'popup' ),
				editor.page
					.locator( 'block-refresh-notes div', { hasText: 'index.html' } )
					.getByText( 'Open', { exact: true } )
					.click(),
			] );
			await opened
				.frameLocator( 'iframe[name="editor-canvas"]' )
				.getByText( 'Mine' )
				.waitFor();
			await opened.close();
			expect( await readParagraphs( editor ) ).toEqual( [ 'Header three', 'Mine' ] );
			await compare( readParagraphs );
		},
	},
];
