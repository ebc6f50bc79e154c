// The check of stored blocks, under `start`. The tests share one editor, and each puts the code back.
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFailed, test } from 'vitest';
import { createRepository } from '../../support/deprecations.mjs';
import { openEditor } from '../../support/editor.mjs';
import { eventually } from '../../support/eventually.mjs';
import {
	createProject,
	launchBrowser,
	openTab,
	PATIENCE,
	phpValue,
	startSite,
} from '../../support/index.mjs';
import { leaveAndStay } from '../../support/leaving.mjs';
import { start } from '../blocks/start.mjs';
import { screenshot } from '../safety/page.mjs';
import {
	addPanels,
	addPosts,
	FILES,
	fillSite,
	INDEX,
	PANEL,
	PANEL_INDEX,
	pattern,
	quote,
	TEXT,
} from './project.mjs';

const { EVERYTHING } = process.env;
const SAVE = FILES[ 'src/quote/save.js' ];
const REPORT = /^\[block-refresh\] (acme\/\w+:|core\/|Also|The check|Mistake)/;
const ALREADY = '\n  Invalid before your changes: 1 more';
const HINT = '\n  To keep them readable: npx wp-block-refresh deprecate acme/quote';

describe.each( EVERYTHING ? [ 'current', 'oldest' ] : [ 'current' ] )(
	'on the %s WordPress',
	( version ) => {
		let project, repository, site, server, browser, editor, ids, notice;
		/** Since the test began. */
		let requests, firstLine;

		beforeAll( async () => {
			project = createProject( FILES, { name: 'site-check' } );
			repository = createRepository( project.dir, { '.gitignore': 'build\nnode_modules\n' } );
			server = await start.startDevServer( project );
			site = await startSite( { version, plugins: [ project.dir ] } );
			ids = await fillSite( site );
			ids.About = await site.createPost( quote( 'About' ), { post_title: 'About' } );
			ids.News = await addPanels( site );
			browser = await launchBrowser();
			editor = await openEditor(
				browser,
				`${ site.url }/wp-admin/post.php?post=${ ids.About }&action=edit`
			);
			editor.page.on( 'request', ( request ) => requests?.push( request ) );
			notice = editor.page.locator( '.components-notice', {
				hasText: /acme\/\w+: \d|could not read|Mistake/,
			} );
		} );

		afterAll( async () => {
			await browser?.close();
			await project?.remove();
			await site?.stop();
		} );

		beforeEach( () => {
			[ requests, firstLine ] = [ [], editor.lines.length ];
			onTestFailed( () =>
				console.log( lines().join( '\n' ), server.output().slice( -1500 ) )
			);
		} );

		const lines = () => editor.lines.slice( firstLine ).map( ( { text } ) => text );
		/** WordPress 6.6 logs about other blocks by itself, as it parses its patterns after the load. */
		const parserLines = () =>
			lines().filter( ( text ) =>
				/(Block validation|Updated Block).*acme\/quote/s.test( text )
			);
		const reports = () =>
			lines()
				.filter( ( text ) => REPORT.test( text ) )
				.map( ( text ) => text.replace( '[block-refresh] ', '' ) );

		/** Resolves to the first report after `action`. */
		async function reportAfter( action ) {
			const { length } = reports();
			await action();
			await eventually( () => reports().length ).toBeGreaterThan( length );
			return reports()[ length ];
		}

		const write = ( file, text ) =>
			reportAfter( () => project.write( { [ `src/quote/${ file }` ]: text } ) );
		const WITH_FOOTER = SAVE.replace( '"cite"', '"footer"' );
		/** Only the quotes of these authors get other markup. */
		const breakFor = ( ...authors ) =>
			write(
				'save.js',
				SAVE.replace(
					'"cite"',
					`{ ${ JSON.stringify( authors ) }.includes( author ) ? 'footer' : 'cite' }`
				)
			);
		const mend = async () =>
			expect( await write( 'save.js', SAVE ) ).toContain( 'valid again' );
		const links = () =>
			notice
				.locator( 'a' )
				.evaluateAll( ( all ) => all.map( ( it ) => it.getAttribute( 'href' ) ) );
		/** Any save makes the page ask which posts have changed, as a minute's wait would. */
		const saveSetting = () =>
			editor.page.evaluate( () =>
				wp.apiFetch( {
					path: '/wp/v2/settings',
					method: 'POST',
					data: { description: 'Quotes' },
				} )
			);
		const urls = () => requests.map( ( it ) => decodeURIComponent( it.url() ) );
		const storedAbout = () => site.php( `return get_post( ${ ids.About } )->post_content;` );
		const database = () =>
			site.php( `global $wpdb; return array(
			$wpdb->get_results( "SELECT * FROM $wpdb->posts WHERE post_type != 'wp_global_styles'" ),
			get_option( 'sidebars_widgets' ), get_option( 'widget_block' ) );` );

		test( 'a block that is invalid already is named when the editor first connects', async () => {
			const report =
				'acme/quote: 1 invalid from before your changes, in "Broken"\n  - <b>Broken</b>';
			await eventually( () => editor.logged( REPORT ) ).toEqual( [
				expect.stringContaining( report ),
			] );
			await eventually( server.output ).toContain( report );
			await eventually( links ).toEqual( [ `post.php?post=${ ids.Broken }&action=edit` ] );
		} );

		test( 'a change to save is checked against every kind of stored content, and nothing is written', async () => {
			const before = await database();
			// Neither this edit nor the block that was invalid all along is worth a report.
			project.edit( 'src/quote/edit.js', '"one"', '"two"' );
			await editor.canvas.locator( '[data-edit="two"]' ).waitFor();

			const report = await write( 'save.js', WITH_FOOTER );
			expect( report ).toMatch(
				/^acme\/quote: 15 invalid, in "About", .* and 10 more \(.*src\/quote\/save\.js\)$/ms
			);
			expect( report ).toContain(
				`\n  - <cite>About</cite>\n  + <footer>About</footer>${ HINT }${ ALREADY }`
			);
			await eventually( server.output ).toContain(
				`- <cite>About</cite>\n  + <footer>About</footer>${ HINT }${ ALREADY }`
			);
			expect( server.output() ).toMatch(
				/\(src\/quote\/save\.js\) in \d+ ms[^]*\[block-refresh\] acme\/quote: 15 invalid, in "About"/
			);
			await eventually( () => notice.textContent() ).toContain( '- <cite>About</cite>' );
			await screenshot( editor, `site-check-${ version }` );

			const [ above, canvas ] = await Promise.all(
				[ notice, editor.page.locator( '[name=editor-canvas]' ) ].map( ( it ) =>
					it.boundingBox()
				)
			);
			expect( above.y + above.height ).toBeLessThanOrEqual( canvas.y + 1 );
			expect(
				requests.filter( ( it ) => it.method() !== 'GET' && /rest_route/.test( it.url() ) )
			).toEqual( [] );

			requests = [];
			expect( await write( 'save.js', SAVE ) ).toBe(
				`acme/quote: 15 valid, so these are valid again (src/quote/save.js)${ ALREADY }`
			);
			await notice.waitFor( { state: 'detached' } );
			await editor.page
				.locator( '.components-snackbar', { hasText: 'valid again' } )
				.waitFor();
			await eventually( server.output ).toContain(
				'[block-refresh] acme/quote: 15 valid, so'
			);
			expect(
				urls().filter(
					( url ) =>
						/content\.raw|patterns|widgets/.test( url ) &&
						! /modified_after|_fields=id&/.test( url )
				)
			).toEqual( [] );

			expect( reports() ).toHaveLength( 2 );
			expect( parserLines() ).toEqual( [] );
			expect( await editor.select( 'core/editor', 'isEditedPostDirty' ) ).toBe( false );
			expect( await database() ).toEqual( before );
		} );

		test( 'each place is named, with a link to its screen', async () => {
			const edit = ( key ) => `post.php?post=${ ids[ key ] }&action=edit`;
			expect( await breakFor( 'Trashed', 'Home', 'Synced', 'Book', 'Hero' ) ).toContain(
				'10 valid, 5 invalid, in "Trashed", "Home", the pattern "Synced", "Book" and the pattern "Hero" ('
			);
			await eventually( links ).toEqual( [
				'edit.php?post_status=trash&post_type=post',
				...[ 'Home', 'Synced', 'Book' ].map( edit ),
				'site-editor.php?postType=wp_block',
			] );
			// The open post has no such block.
			expect( await notice.getByRole( 'button', { name: /^Save/ } ).count() ).toBe( 0 );

			expect( await breakFor( 'Landing', 'Banner', 'Menu', 'Widget' ) ).toContain(
				'in the template "Landing", the template part "Banner", the menu "Menu" and the widget "block-2" ('
			);
			const theme = await site.php( 'return get_stylesheet();' );
			const inSiteEditor = ( type, id ) =>
				`site-editor.php?postType=${ type }&postId=${ encodeURIComponent( id ) }&canvas=edit`;
			await eventually( links ).toEqual( [
				inSiteEditor( 'wp_template', `${ theme }//landing` ),
				inSiteEditor( 'wp_template_part', `${ theme }//banner` ),
				inSiteEditor( 'wp_navigation', ids.Menu ),
				'widgets.php',
			] );
			await mend();
		} );

		test( 'a title and markup stay text, on the page and in the terminal', async () => {
			const from = server.output().length;
			await write(
				'save.js',
				SAVE.replace(
					'</blockquote>',
					`{ author === 'Odd' && <img src="x" alt="" /> }</blockquote>`
				)
			);
			await eventually( () => notice.textContent() ).toMatch(
				/"<img src=x onerror=alert\(1\)>.*&amp;".*\+ <\/cite><img src="x" alt=""\/>/s
			);
			expect( await notice.locator( 'img' ).count() ).toBe( 0 );
			await eventually( () => server.output().slice( from ) ).toContain(
				'in "<img src=x onerror=alert(1)> [2J &amp;" ('
			);
			await mend();
		} );

		test( 'a wrong deprecation, one that throws and a right one each get their own report', async () => {
			const deprecate = ( tag, more = '' ) =>
				write(
					'index.js',
					INDEX.replace(
						'save }',
						`save, deprecated: [ {
				attributes: metadata.attributes, ${ more }
				save: ( { attributes: { text, author } } ) =>
					<blockquote className="wp-block-acme-quote"><p>{ text }</p>{ author === 'Home' ? <cite>Home</cite> : <${ tag }>{ author }</${ tag }> }</blockquote>,
			} ] }`
					)
				);
			await breakFor( 'Home', 'Draft' );
			expect( await deprecate( 'i' ) ).toContain(
				': 13 valid, 1 migrated, 1 invalid, in "Draft" ('
			);
			expect( await deprecate( 'cite', 'migrate: ( old ) => old.missing.author,' ) ).toMatch(
				/2 invalid.*\n {2}Reading it throws TypeError/
			);
			expect( await deprecate( 'cite' ) ).toContain(
				': 13 valid, 2 migrated, so these are readable, but 2 posts serve the old form until each is saved again ('
			);
			expect( parserLines() ).toEqual( [] );
			await mend();
			project.write( { 'src/quote/index.js': INDEX } );
			await eventually( () =>
				editor.page.evaluate( () => wp.blocks.getBlockType( 'acme/quote' ).deprecated )
			).toBeUndefined();
		} );

		test( 'the command that the report suggests makes every block readable, with no reload', async () => {
			const report = await write( 'save.js', WITH_FOOTER );
			const [ , name ] = /npx wp-block-refresh deprecate (\S+)/.exec( report );
			expect( report ).toContain( '15 invalid' );

			const deprecate = () =>
				expect( repository.deprecate( [ name ], {} ) ).toMatchObject( { status: 0 } );
			expect( await reportAfter( deprecate ) ).toContain(
				': 15 migrated, so these are readable, but 15 places serve the old form until each is saved again ('
			);
			await eventually( server.output ).toContain(
				'[block-refresh] acme/quote: 15 migrated, so'
			);
			expect( reports().at( -1 ) ).toContain( 'npx wp-block-refresh migrate acme/quote' );
			// The open post still holds the old markup.
			await editor.page
				.locator( '.components-notice.is-success', { hasText: 'Save "About"' } )
				.waitFor();
			expect( editor.reloads() ).toBe( 0 );

			expect( await write( 'index.js', INDEX ) ).toContain( '15 invalid' );
			await mend();
			await notice.waitFor( { state: 'detached' } );
			expect( reports() ).toHaveLength( 4 );
		} );

		test( 'a component, a filter, a selector and a removed type are told from a change to save', async () => {
			expect( await write( 'text.js', TEXT.replace( '"p"', '"div"' ) ) ).toMatch(
				/15 invalid.*\(src\/quote\/text\.js\).*\+ <div>/s
			);
			expect( await write( 'text.js', TEXT ) ).toContain( 'valid again' );

			const filter = `wp.hooks.addFilter( 'blocks.getSaveContent.extraProps', 'acme/lang', ( props, type ) =>
			type.name === 'acme/quote' ? { ...props, lang: 'en' } : props );`;
			const filtered = await write( 'index.js', INDEX + filter );
			expect( filtered ).toMatch( /15 invalid.*lang="en".*A filter has changed the markup/s );
			expect( filtered ).not.toContain( HINT );
			expect( await write( 'index.js', INDEX ) ).toContain( 'valid again' );

			const json = project.read( 'src/quote/block.json' );
			expect( await write( 'block.json', json.replace( 'cite, footer', 'footer' ) ) ).toMatch(
				/15 invalid.*\(src\/quote\/block\.json\)/s
			);
			expect( await write( 'block.json', json ) ).toContain( 'valid again' );

			expect(
				await write( 'index.js', INDEX.replace( 'registerBlockType( m', 'void ( m' ) )
			).toContain( ': 16 no longer registered, in "About"' );
			expect( await write( 'index.js', INDEX ) ).toContain( 'valid again' );
			expect( reports() ).toHaveLength( 8 );
		} );

		test( 'a block with a new name gets the command that renames it', async () => {
			const json = project.read( 'src/quote/block.json' );
			expect(
				await write( 'block.json', json.replace( 'acme/quote', 'studio/saying' ) )
			).toMatch( /16 no longer registered.*migrate --rename acme\/quote=studio\/saying/s );
			await screenshot( editor, `site-check-renamed-${ version }` );
			expect( await write( 'block.json', json ) ).toContain( 'valid again' );
		} );

		test( 'a stored block is parsed again only when it or its code has changed', async () => {
			const changeEdit = async ( label ) => {
				project.edit( 'src/quote/edit.js', /data-edit="\w+"/, `data-edit="${ label }"` );
				await editor.canvas.locator( `[data-edit="${ label }"]` ).waitFor();
			};
			await changeEdit( 'before' );
			const recording = WITH_FOOTER.replace(
				'return (',
				'window.saved?.push( author );\nreturn ('
			);
			expect( await write( 'save.js', recording ) ).toContain( '15 invalid' );

			await editor.page.evaluate( () => ( window.saved = [] ) );
			await changeEdit( 'after' );
			const added = await site.createPost( quote( 'Added' ) );
			expect( await reportAfter( saveSetting ) ).toContain( '16 invalid' );
			const saved = await editor.page.evaluate( () => window.saved );
			expect( saved ).toContain( 'Added' );
			expect( saved ).not.toContain( 'Home' );

			await site.php( `wp_delete_post( ${ added }, true );` );
			expect( await reportAfter( saveSetting ) ).toContain( '15 invalid' );
			await mend();
		} );

		test( 'the notice saves a clean post with the new markup, which later checks then count', async () => {
			const offer = notice.getByRole( 'button', {
				name: 'Save "About" with the new markup',
			} );
			await breakFor( 'About', 'Home' );
			expect( await reportAfter( () => offer.click() ) ).toContain(
				': 14 valid, 1 invalid, in "Home"'
			);
			expect( await storedAbout() ).toBe( quote( 'About', { tag: 'footer' } ) );
			await offer.waitFor( { state: 'detached' } );

			// The code that the page loaded cannot read this markup, but it was not stored then.
			expect( await write( 'save.js', SAVE ) ).toContain(
				': 14 valid, 1 invalid, in "About"'
			);
			// With its template shown, the post's blocks are not the editor's top level.
			await editor.dispatch( 'core/editor', 'setRenderingMode', 'template-locked' );
			await editor.canvas
				.locator( '.wp-block-post-content [data-type="acme/quote"]' )
				.waitFor();
			expect( await reportAfter( () => offer.click() ) ).toContain( 'valid again' );
			expect( await storedAbout() ).toBe( quote( 'About' ) );
			await editor.dispatch( 'core/editor', 'setRenderingMode', 'post-only' );
			await eventually( () => editor.select( 'core/editor', 'isEditedPostDirty' ) ).toBe(
				false
			);
		} );

		test( 'the report follows content that changes elsewhere', async () => {
			const extra = await site.createPost( quote( 'Extra' ), { post_title: 'Extra' } );
			await saveSetting();
			expect( await breakFor( 'Extra', 'Draft', 'Hero' ) ).toContain( '3 invalid' );

			// The user follows the link, and saves that post in its own tab.
			const [ other ] = await Promise.all( [
				editor.page.waitForEvent( 'popup' ),
				notice.getByRole( 'link', { name: 'Draft' } ).click(),
			] );
			await other.locator( '[name=editor-canvas]' ).waitFor( { timeout: 3 * PATIENCE } );
			const saveDraft = () =>
				other.evaluate(
					( content ) => {
						wp.data.dispatch( 'core/editor' ).editPost( { content } );
						return wp.data.dispatch( 'core/editor' ).savePost();
					},
					quote( 'Draft', { tag: 'footer' } )
				);
			expect( await reportAfter( saveDraft ) ).toContain(
				'2 invalid, in "Extra" and the pattern'
			);
			await other.close();
			await site.php( `wp_delete_post( ${ extra }, true );` );
			expect( await reportAfter( saveSetting ) ).toContain(
				'1 invalid, in the pattern "Hero"'
			);
			const writePattern = ( tag ) =>
				reportAfter( () =>
					project.write( { 'pattern.php': pattern( quote( 'Hero', { tag } ) ) } )
				);
			expect( await writePattern( 'footer' ) ).toContain(
				'15 valid, so these are valid again'
			);

			expect( await write( 'save.js', SAVE ) ).toContain( '2 invalid' );
			await site.php(
				`wp_update_post( array( 'ID' => ${ ids.Draft }, 'post_content' => ${ phpValue( quote( 'Draft' ) ) } ) );`
			);
			expect( await writePattern( 'cite' ) ).toBeDefined();
			await eventually( () => reports().at( -1 ) ).toContain( 'valid again' );
		} );

		test( 'what could not be read is named, and is read once it can be', async () => {
			// WordPress 6.6 lists a published post even if the user may not edit it.
			const hidden = await site.createPost( quote( 'Hidden' ), { post_status: 'private' } );
			await addPosts(
				site,
				1,
				'<!-- wp:group -->'.repeat( 5000 ) + '<!-- /wp:group -->'.repeat( 5000 )
			);
			await site.php(
				`update_option( 'locked_post', '${ hidden }' ); update_option( 'broken_route', '/acme/v1/library' );`
			);
			await saveSetting();
			// It is said even though no block has changed.
			expect(
				await reportAfter( () =>
					project.edit( 'src/quote/edit.js', /data-edit="\w+"/, 'data-edit="three"' )
				)
			).toBe(
				'The check of stored blocks could not read 1 of the Posts (not allowed), Books (status 500), "Post 1" (its blocks are nested more than 100 deep)'
			);
			await eventually( () => notice.textContent() ).toContain( 'Books (status 500)' );

			await site.php(
				`wp_delete_post( ${ hidden }, true ); delete_option( 'broken_route' );
				global $wpdb; $wpdb->delete( $wpdb->posts, array( 'post_name' => 'post-1' ) );`
			);
			await saveSetting();
			expect( await breakFor( 'Book' ) ).toContain( '1 invalid, in "Book"' );
			await eventually( () => notice.textContent() ).not.toContain( 'could not read' );
			await mend();
		} );

		test( 'what a navigation cuts off is not said to be unreadable', async () => {
			await saveSetting();
			const isList = ( { href } ) => /wp\/v2\/posts[?&]/.test( decodeURIComponent( href ) );
			let report;
			await leaveAndStay( editor.page, isList, () => void ( report = breakFor( 'Book' ) ) );
			expect( await report ).toContain( '1 invalid, in "Book"' );
			await mend();
			expect( lines().join() ).not.toContain( 'could not read' );
		} );

		test( 'a mistake in a pattern is named with its file, and not blamed on the next save', async () => {
			const writePattern = ( content ) =>
				project.write( { 'pattern.php': pattern( content ) } );
			writePattern(
				quote( 'Hero', { tag: 'b' } ) +
					'<!-- wp:acme/typo /--><!-- wp:template-part {"slug":"nowhere"} /-->'
			);
			const start = 'Mistake in the pattern "Hero": it has';
			await eventually( reports ).toEqual( [
				`${ start } an invalid acme/quote block (pattern.php)\n  - <b>Hero</b>\n  + <cite></cite>`,
				`${ start } a block of the unknown type acme/typo (pattern.php)`,
				`${ start } the template part "nowhere", which does not exist (pattern.php)`,
			] );
			expect( await breakFor( 'Home' ) ).toContain( ': 13 valid, 1 invalid, in "Home" (' );
			await mend();
			await eventually( () => notice.textContent() ).toContain( 'acme/typo' );
			writePattern( quote( 'Hero' ) + '<!-- wp:template-part {"slug":"header"} /-->' );
			await notice.waitFor( { state: 'detached' } );
		} );

		const writePanel = ( file, text ) =>
			reportAfter( () => project.write( { [ `src/panel/${ file }` ]: text } ) );
		const { heading, count } = PANEL.attributes;
		const RENAMED = { ...PANEL, attributes: { title: heading, count } };

		test( 'what a valid block loses is named: a value, an override, a default and inner blocks', async () => {
			expect( await writePanel( 'block.json', RENAMED ) ).toBe(
				'acme/panel: 1 valid, 2 with a loss, in "News" and "Team" (src/panel/block.json)\n' +
					'  Lost: heading "Hi", the pattern override heading "Mine"\n' +
					'  No deprecation reaches an override, so its attribute has to keep its name and type.\n' +
					'  To keep the values: npx wp-block-refresh deprecate acme/panel'
			);
			await screenshot( editor, `site-check-loss-${ version }` );
			const attributes = { heading, count: { ...count, default: 6 } };
			expect( await writePanel( 'block.json', { ...PANEL, attributes } ) ).toMatch(
				/1 valid, 1 with a loss, in "News".*Lost: the default of count \(3, now 6\)\n/s
			);
			expect( await writePanel( 'block.json', PANEL ) ).toContain(
				'2 valid, so all are valid again'
			);
			expect(
				await writePanel(
					'index.js',
					PANEL_INDEX.replace( '<InnerBlocks.Content />', 'null' )
				)
			).toMatch( /1 with a loss, in "News".*Lost: 1 inner block\n/s );
			expect( await writePanel( 'index.js', PANEL_INDEX ) ).toContain( 'valid again' );

			const withoutClass = SAVE.replace(
				'{ ...useBlockProps.save() }',
				'{ ...useBlockProps.save() } className={ className }'
			).replace( 'text, author', 'text, author, className' );
			expect( await write( 'save.js', withoutClass ) ).toMatch(
				/15 with a loss.*Lost: control of the class "wp-block-acme-quote"/s
			);
			await mend();
		} );

		test.runIf( EVERYTHING )(
			'the site editor and the widgets editor check too, and a template can be saved',
			async () => {
				await breakFor( 'Landing', 'Widget' );
				await eventually( links ).toHaveLength( 2 );
				const screens = await links();
				await mend();
				const [ siteEditor, widgets ] = [
					await openEditor( browser, `${ site.url }/wp-admin/${ screens[ 0 ] }` ),
					await openTab( browser ),
				];
				await widgets.visit( `${ site.url }/wp-admin/${ screens[ 1 ] }` );
				await widgets.page
					.locator( '[data-type="acme/quote"]' )
					.waitFor( { state: 'attached', timeout: 3 * PATIENCE } );

				await breakFor( 'Landing', 'Widget' );
				await widgets.page
					.locator( '.components-notice', { hasText: '2 invalid' } )
					.waitFor();
				const offer = siteEditor.page.getByRole( 'button', {
					name: 'Save "Landing" with the new markup',
				} );
				const storedLanding = () =>
					site.php( `return get_post( ${ ids.Landing } )->post_content;` );
				await offer.click();
				await eventually( storedLanding ).toBe( quote( 'Landing', { tag: 'footer' } ) );
				await offer.waitFor( { state: 'detached' } );
				await mend();
				await offer.click();
				await eventually( storedLanding ).toBe( quote( 'Landing' ) );
				await Promise.all( [ siteEditor.close(), widgets.close() ] );
			}
		);

		test.runIf( EVERYTHING )(
			'a post type that is past the limit is checked up to it, and the report says so',
			async () => {
				await addPosts( site, 10_002, '', 'book' );
				await saveSetting();
				// The one book with a quote is the oldest.
				expect( await breakFor( 'Book', 'Home' ) ).toContain(
					': 13 valid, 1 invalid, in "Home"'
				);
				await eventually( () => reports().at( -1 ) ).toBe(
					'The check of stored blocks could not read 3 of the Books (past the limit of 10,000 posts or 50 MB for each post type)'
				);
				await mend();
				await site.php(
					`global $wpdb; $wpdb->query( "DELETE FROM $wpdb->posts WHERE post_type = 'book' AND post_content = ''" );`
				);
				await saveSetting();
				expect( editor.reloads() ).toBe( 0 );
			}
		);

		// The tests from here on leave the code changed.
		test( 'a reload keeps the baseline, and a migration says what visitors still get', async () => {
			await editor.visit( `${ site.url }/wp-admin/post.php?post=${ ids.News }&action=edit` );
			await editor.ready();
			// The import is a new dependency of the script, so this save reloads the page.
			project.write( {
				'src/quote/save.js': `import * as added from '@wordpress/list-reusable-blocks';\nwindow.added = added;\n${ WITH_FOOTER }`,
				'src/panel/block.json': RENAMED,
			} );
			const afterReload = () =>
				editor.lines
					.filter( ( it ) => it.reloads === 1 )
					.map( ( it ) => it.text )
					.join( '\n' );
			await eventually( editor.reloads ).toBe( 1 );
			await editor.ready();
			await eventually( () => notice.textContent() ).toContain(
				'acme/quote: 15 invalid, in "About"'
			);
			expect( await notice.textContent() ).toContain( 'Lost: heading "Hi"' );
			expect( afterReload() ).not.toContain( 'from before your changes' );
			const offer = notice.getByRole( 'button', { name: 'Save "News" with the new markup' } );
			expect( await offer.count() ).toBe( 0 );

			const migrating = PANEL_INDEX.replace(
				'save }',
				`save, deprecated: [ {
				attributes: ${ JSON.stringify( PANEL.attributes ) }, save,
				isEligible: ( stored ) => 'heading' in stored,
				migrate: ( { heading, ...rest } ) => ( { ...rest, title: heading } ),
			} ] }`
			);
			expect( await writePanel( 'index.js', migrating ) ).toMatch(
				/1 migrated, 1 with a loss, in "Team".*1 post serves the old form until it is saved again\n.*render\.php gets the stored attributes, and misses title/s
			);
			await screenshot( editor, `site-check-visitors-${ version }` );
			expect( await reportAfter( () => offer.click() ) ).toContain(
				'2 valid, 1 with a loss'
			);
			expect( await site.php( `return get_post( ${ ids.News } )->post_content;` ) ).toContain(
				'{"title":"Hi"}'
			);
		} );

		test.runIf( EVERYTHING )(
			'a dismissed loss is accepted, and a change with no editor open is found in the next one',
			async () => {
				const url = editor.page.url();
				await notice.locator( '.components-notice__dismiss' ).click();
				await editor.visit( `${ site.url }/wp-admin/` );
				const attributes = { title: heading, count: { ...count, default: 6 } };
				project.write( { 'src/panel/block.json': { ...PANEL, attributes } } );
				await eventually( () => project.read( 'build/panel/block.json' ) ).toMatch(
					/"default": ?6/
				);
				await editor.visit( url );
				await eventually( reports ).toEqual( [
					expect.stringMatching(
						/^acme\/panel: 1 valid, 1 with a loss, in "News"\n {2}Lost: the default of count \(3, now 6\)\n/
					),
				] );
				expect( await notice.textContent() ).toContain( 'acme/quote: 15 invalid' );
			}
		);
	}
);
