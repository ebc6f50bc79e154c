// `migrate` on one real site. Starting the command costs far more than its work, so most tests call what
// it calls, with one editor for them all. `DATABASE=mariadb` runs the site on MariaDB.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { checkEnvironment, commitAll, git, runCli } from '../../support/check.mjs';
import { createProject, launchBrowser, openTab, phpValue } from '../../support/index.mjs';
import * as markup from './plugin.mjs';
import { startPluginSite, startProxy } from './site.mjs';

const load = ( file ) => createRequire( import.meta.url )( `../../../dist/src/cli/${ file }` );
const { block, box, card, join, list, paragraph, quote, same, team } = markup;

const SEED = Number( process.env.SEED ?? 2026 );
const IS_LONG = !! process.env.EVERYTHING;
const [ OLD, NEW ] = quote();

const THEME_FILES = {
	'templates/page.html': join( [ quote(), team() ] ),
	'parts/header.html': list(),
	'patterns/hero.php': quote( "<?php esc_html_e( 'Hi?>', 'acme' ); ?>" ).map(
		( it ) => `<?php\n/**\n * Title: Hero\n */\n?>\n${ it }\n`
	),
};
const side = ( files, index ) =>
	Object.fromEntries(
		Object.entries( files ).map( ( [ name, pair ] ) => [ name, pair[ index ] ] )
	);
const readAll = ( project, files ) =>
	Object.fromEntries( Object.keys( files ).map( ( name ) => [ name, project.read( name ) ] ) );
const befores = ( pairs ) => pairs.map( ( it ) => it[ 0 ] );
const afters = ( pairs ) => pairs.map( ( it ) => it[ 1 ] );
const quotes = ( length ) => Array.from( { length }, ( _, index ) => quote( `Number ${ index }` ) );

const project = createProject(
	{ ...markup.PLUGIN, ...side( THEME_FILES, 0 ) },
	{ withPackage: false }
);
const folder = createProject( {}, { name: 'content', withPackage: false } );
const { closers, close } = load( 'check/stage' ).openClosers();
let site, proxy, editor, backup;

beforeAll( async () => {
	commitAll( project );
	Object.assign( process.env, await checkEnvironment() );
	const stage = load( 'check/stage' ).setStage( { root: project.dir }, closers );
	const names = 'quote box list card lossy shut counter logo code'.split( ' ' );
	await Promise.all( [
		startPluginSite( project ).then( ( it ) => ( site = it ) ),
		load( 'migrate/editor' )
			.openEditor(
				stage,
				names.map( ( it ) => `acme/${ it }` ),
				{ 'acme/team': 'studio/team' }
			)
			.then( ( it ) => ( editor = it ) ),
	] );
	proxy = await startProxy( site );
} );

afterAll( async () => {
	proxy?.stop();
	await Promise.all( [ close(), site?.stop() ] );
	await Promise.all( [ project.remove(), folder.remove() ] );
} );

beforeEach( async ( { task } ) => {
	backup = folder.path( `backups/${ task.id }.jsonl` );
	await proxy.reset();
} );

/** Resolves to the counts, all that was printed, and the message with which it stopped. */
async function reported( work ) {
	const lines = [];
	const report = new ( load( 'migrate/report' ).Report )(
		( it ) => lines.push( it ),
		() => {}
	);
	let error;
	await work( report ).catch( ( it ) => {
		if ( ! ( it instanceof load( '../shared/user-error' ).UserError ) ) {
			throw it;
		}
		error = it.message;
	} );
	report.end();
	return { changed: report.changed, left: report.left, output: lines.join( '\n' ), error };
}

const runOf = ( report, write ) => ( {
	...editor,
	report,
	backup: write ? new ( load( 'migrate/backup' ).Backup )( backup ) : undefined,
} );

const migrateSite = ( { write = true, login = site.admin } = {} ) =>
	reported( async ( report ) => {
		const connection = await load( 'migrate/site/connect' ).connect( proxy.url, login );
		const { prepareSite } = load( 'migrate/site' );
		await (
			await prepareSite( connection, editor.expected, runOf( report, write ) )
		)();
	} );

const migrateFiles = ( name, { write = true } = {} ) =>
	reported( async ( report ) => {
		const files = load( 'migrate/files' );
		await files.migrateFiles(
			files.contentFiles( folder.path( name ) ),
			runOf( report, write )
		);
	} );

const undo = () =>
	reported( ( report ) => load( 'migrate/undo' ).undo( backup, report, site.admin ) );

const command = ( args, { env, ...options } = {} ) =>
	runCli( project, [ 'migrate', ...args ], {
		env: { ...site.admin, HOME: folder.dir, USERPROFILE: folder.dir, ...env },
		...options,
	} );

const done = ( changed, left = 0 ) => ( { changed, left, error: undefined } );

describe( 'a block', () => {
	const plan = async ( content, isPhp ) => ( await editor.plan( [ { content, isPhp } ] ) )[ 0 ];
	const ODD =
		'<!--   wp:core/paragraph   { "a" : 1.0, "b": {} }\n--><p>Odd</p><!-- /wp:core/paragraph  -->';

	test.each(
		Object.entries( {
			'keeps another plugin’s attribute': quote( 'Words', 4, { seo: { on: true } } ),
			'keeps its name and its lock': quote( 'Words', 4, {
				lock: { move: true },
				metadata: { name: 'A' },
			} ),
			'keeps the bytes of its children': box( join( [ same( ODD ), list() ], '\n \n\n' ) ),
			'keeps them beside a child that its migrate makes': card( 'Body', [
				same( ODD ),
				quote(),
			] ),
			'keeps its line ends': quote().map( ( it ) => it.replaceAll( '\n', '\r\n' ) ),
			'keeps its indentation': quote().map( ( it ) => it.replaceAll( '\n', '\n\t\t' ) ),
			'is renamed with its class, and not its text': team( join( [ team(), quote() ] ) ),
		} )
	)( '%s', async ( _, [ before, after ] ) => {
		expect( await plan( before ) ).toMatchObject( { content: after, left: [] } );
		expect( await plan( after ) ).toEqual( { changed: [], left: [] } );
	} );

	test.each( [
		[ /^is invalid$/, markup.INVALID ],
		[ /^is invalid as studio\/team$/, team()[ 0 ].replaceAll( 'div', 'span' ) ],
		[ /^would lose note "Keep me"$/, markup.LOSSY ],
		[ /^would lose 1 inner block$/, markup.SHUT ],
		[ /^would lose rating "four"$/, quote( 'Words', 'four' )[ 0 ] ],
		[
			/^would lose control of the class "theirs"/,
			OLD.replace( 'acme-quote', 'acme-quote theirs' ),
		],
		[
			/the binding of rating/,
			quote( 'Words', 4, { metadata: { bindings: { rating: { source: 'a/b' } } } } )[ 0 ],
		],
		[ /^would be migrated again/, block( 'acme/counter', { n: 1 } ) ],
		[ /^would get the address of the temporary site/, markup.LOGO ],
		[ /^has a number that is too long/, OLD.replace( ':4', ':4,"id":12345678901234567891' ) ],
		[ /^has a comment that is not valid JSON/, OLD.replace( ':4', ':4,' ) ],
		[ /^has a value that would be read as a block/, markup.code( '<!-- wp:spacer /-->' ) ],
	] )( 'stays and is listed if it %s', async ( reason, stored ) => {
		expect( await plan( `${ OLD }\n${ stored }` ) ).toMatchObject( {
			content: `${ NEW }\n${ stored }`,
			left: [ { line: 4, reason: expect.stringMatching( reason ) } ],
		} );
	} );

	test( 'stays in a post whose comments do not pair up', async () => {
		for ( const content of [ `<!-- wp:group -->${ OLD }`, `${ OLD }<!-- /wp:group -->` ] ) {
			expect( await plan( content ) ).toEqual( {
				changed: [],
				left: [ { reason: 'has a block comment that is not closed, or closes nothing' } ],
			} );
		}
	} );

	test( 'of a PHP pattern is rewritten only if its PHP survives, and is else listed with its line', async () => {
		const printed = list( 'TITLE' ).map( ( it ) =>
			it.replace( 'TITLE', '<?= esc_attr( "a" ) ?>' )
		);
		const [ before, after ] = join(
			[
				same( '<?php\n// It’s "a" pattern.\n?>' ),
				printed,
				same( quote( '<?php if ( $a ) : ?>A<?php endif; ?>' )[ 0 ] ),
				same( OLD.replace( ':4', ':<?php echo 4; ?>' ) ),
				same( `<?php echo '${ list()[ 0 ] }'; ?>` ),
				same( markup.code( '<?php exit; ?>' ) ),
				box( same( `${ paragraph( '<?php foreach ( $a as $b ) { echo $b; } ?>' ) }` ) ),
			],
			'\n'
		);
		const { content, left } = await plan( before, true );
		expect( content ).toBe( after );
		expect( left.map( ( it ) => it.line ) ).toEqual( [ 5, 8, 11, 12 ] );
	} );
} );

describe( `random posts, from the seed ${ SEED }`, () => {
	const ODD = [
		'<!--  wp:core/spacer\n{ "height" : "1px", "a": {}, "b": 1.50, "c": "\\/" }  /-->',
		'<!-- wp:other/empty --><!-- /wp:other/empty -->',
		'<!-- wp:other/broken {"a":} /-->',
	];
	const randomPosts = ( length, odd ) => {
		const random = markup.randomFrom( SEED );
		return Array.from( { length: IS_LONG ? length * 5 : length }, () =>
			markup.randomPost( random, odd )
		);
	};
	const countChanged = ( posts ) => posts.filter( ( [ a, b ] ) => a !== b ).length;

	test( 'in files change in our blocks alone, once, and come back', async () => {
		const posts = randomPosts( 200, ODD );
		const files = Object.fromEntries(
			posts.map( ( it, index ) => [ `random/${ index }.html`, it ] )
		);
		const changed = countChanged( posts );
		expect( changed ).toBeGreaterThan( posts.length / 2 );
		folder.write( side( files, 0 ) );

		expect( await migrateFiles( 'random', { write: false } ) ).toMatchObject( { changed } );
		expect( readAll( folder, files ) ).toEqual( side( files, 0 ) );
		const { left } = await migrateFiles( 'random' );
		expect( readAll( folder, files ) ).toEqual( side( files, 1 ) );
		expect( left ).toBe(
			befores( posts )
				.join()
				.match( /Edited by hand|Keep me/g ).length
		);
		expect( await migrateFiles( 'random' ) ).toMatchObject( done( 0, left ) );
		expect( await undo() ).toMatchObject( done( changed ) );
		expect( readAll( folder, files ) ).toEqual( side( files, 0 ) );
	} );

	test( 'on a site do too, and its editor reads the same blocks before and after', async () => {
		const posts = randomPosts( 25 );
		await site.fill( befores( posts ) );
		expect( await migrateSite() ).toMatchObject( {
			changed: countChanged( posts ),
			error: undefined,
		} );
		const stored = await site.contents();
		expect( stored ).toEqual( afters( posts ) );
		expect( proxy.mostAtOnce ).toBeLessThanOrEqual( 4 );

		await proxy.reset();
		expect( await migrateSite() ).toMatchObject( { changed: 0, error: undefined } );
		expect( proxy.saves() ).toEqual( [] );
		expect( await undo() ).toMatchObject( done( countChanged( posts ) ) );
		expect( await site.contents() ).toEqual( befores( posts ) );

		const browser = await launchBrowser();
		try {
			const { page } = await openTab( browser );
			await page.goto( `${ site.url }/wp-admin/post-new.php` );
			await page.waitForFunction( () => window.wp?.blocks?.getBlockType( 'core/paragraph' ) );
			const [ before, after ] = await page.evaluate(
				( sides ) => {
					const outline = ( { name, isValid, attributes, innerBlocks } ) => [
						name,
						isValid,
						attributes,
						innerBlocks.map( outline ),
					];
					Object.assign( console, {
						info() {},
						warn() {},
						error() {},
						groupCollapsed() {},
					} );
					return sides.map( ( all ) =>
						JSON.stringify( all.map( ( it ) => wp.blocks.parse( it ).map( outline ) ) )
					);
				},
				[ befores( posts ), stored ]
			);
			expect( before ).toContain( '"stars":' );
			expect( JSON.parse( after ) ).toEqual( JSON.parse( before ) );
		} finally {
			await browser.close();
		}
	} );

	test( 'in WordPress’s export are written to a new file, with no other byte changed', async () => {
		const posts = randomPosts( 100, ODD );
		await site.fill(
			befores( posts ).map( ( it ) => ( { post_content: it, post_excerpt: OLD } ) )
		);
		const exported = await site.php(
			`require_once ABSPATH . 'wp-admin/includes/export.php';
			ob_start();
			export_wp();
			return ob_get_clean();`
		);
		folder.write( { 'export/site.xml': exported } );
		await migrateFiles( 'export', { write: false } );
		expect( fs.readdirSync( folder.path( 'export' ) ) ).toEqual( [ 'site.xml' ] );

		expect( await migrateFiles( 'export' ) ).toMatchObject( {
			changed: countChanged( posts ),
		} );
		const next = afters( posts ).values();
		const expected = exported.replace(
			/(?<=<content:encoded><!\[CDATA\[)[^]*?(?=\]\]><\/content:encoded>)/g,
			() => next.next().value.replaceAll( ']]>', ']]]]><![CDATA[>' )
		);
		expect( ( await migrateFiles( 'export' ) ).output ).toContain(
			'site.migrated.xml beside it already'
		);
		expect( folder.read( 'export/site.migrated.xml' ) ).toBe( expected );
		expect( folder.read( 'export/site.xml' ) ).toBe( exported );
	} );
} );

describe( 'a file', () => {
	test( 'keeps its mark, its mode and its link, and one that is not UTF-8 is listed', async () => {
		const latin = Buffer.from( `ü${ OLD }`, 'latin1' );
		folder.write( {
			'kinds/marked.html': `\uFEFF${ OLD }`,
			'kinds/latin.html': latin,
			'target.html': OLD,
		} );
		fs.chmodSync( folder.path( 'kinds/marked.html' ), 0o640 );
		fs.symlinkSync( folder.path( 'target.html' ), folder.path( 'kinds/link.html' ) );
		const { mode } = fs.statSync( folder.path( 'kinds/marked.html' ) );

		const result = await migrateFiles( 'kinds' );
		expect( result ).toMatchObject( done( 2, 1 ) );
		expect( result.output ).toContain( 'latin.html is not UTF-8' );
		expect( fs.readFileSync( folder.path( 'kinds/latin.html' ) ) ).toEqual( latin );
		expect( folder.read( 'kinds/marked.html' ) ).toBe( `\uFEFF${ NEW }` );
		expect( fs.statSync( folder.path( 'kinds/marked.html' ) ).mode ).toBe( mode );
		expect( folder.read( 'target.html' ) ).toBe( NEW );

		folder.write( { 'target.html': 'Edited' } );
		expect( ( await undo() ).output ).toContain( 'link.html has been edited or deleted since' );
		expect( folder.read( 'target.html' ) ).toBe( 'Edited' );
		expect( folder.read( 'kinds/marked.html' ) ).toBe( `\uFEFF${ OLD }` );
	} );

	test( 'is not changed if the backup cannot be written, nor is another file taken for a backup', async () => {
		folder.write( { 'one.html': OLD, 'notes.txt': 'Mine' } );
		backup = folder.path( 'notes.txt' );
		expect( ( await migrateFiles( 'one.html' ) ).error ).toContain(
			'notes.txt is not a backup'
		);
		expect( [ folder.read( 'one.html' ), folder.read( 'notes.txt' ) ] ).toEqual( [
			OLD,
			'Mine',
		] );
	} );
} );

describe( 'a site', () => {
	const FUTURE = { post_date: '2099-01-01 00:00:00', post_date_gmt: '2099-01-01 00:00:00' };
	const withContent = ( rows ) => rows.map( ( it ) => ( { post_content: OLD, ...it } ) );

	test( 'keeps all else of each kind of post, and shows visitors the new block', async () => {
		const [ before, after ] = join( [ quote(), list() ] );
		const rows = [
			{ post_password: 'secret', comment_status: 'closed' },
			...[ 'draft', 'pending', 'private', 'trash' ].map( ( it ) => ( { post_status: it } ) ),
			{ post_status: 'future', ...FUTURE },
			...[
				'page',
				'book',
				'wp_block',
				'wp_navigation',
				'wp_template',
				'wp_template_part',
			].map( ( it ) => ( { post_type: it } ) ),
		];
		await site.fill( rows.map( ( it ) => ( { post_content: before, ...it } ) ) );
		const visit = async () => ( await fetch( `${ site.url }/?page_id=7` ) ).text();
		expect( await visit() ).toContain( '<h2>Untitled</h2>' );
		const stored = await site.rows();

		const result = await migrateSite();
		expect( result, result.output ).toMatchObject( done( rows.length ) );
		expect( ( await site.rows() ).slice( 0, rows.length ) ).toMatchObject(
			stored.slice( 0, rows.length ).map( ( it ) => ( {
				...it,
				post_content: after,
				post_modified: expect.not.stringContaining( it.post_modified ),
				post_modified_gmt: expect.any( String ),
			} ) )
		);
		expect( await visit() ).toMatch( /<footer>Jo<\/footer>.*<h2>News<\/h2>/s );
		expect( fs.readFileSync( backup, 'utf8' ) ).not.toContain( site.admin.WP_PASSWORD );
		expect( await undo() ).toMatchObject( done( rows.length ) );
		expect( ( await site.contents() ).slice( 0, rows.length ) ).toEqual(
			rows.map( () => before )
		);
	} );

	test( 'has the old content in the backup before each save', async () => {
		const posts = quotes( 6 );
		await site.fill( befores( posts ) );
		const found = [];
		proxy.intercept = ( { method, route }, forward ) => {
			if ( method === 'POST' ) {
				const id = Number( path.basename( route ) );
				const entries = fs
					.readFileSync( backup, 'utf8' )
					.trim()
					.split( '\n' )
					.map( ( it ) => JSON.parse( it ) );
				found[ id - 1 ] = entries.find( ( it ) => it.id === id ).before;
			}
			return forward();
		};
		await migrateSite();
		expect( found ).toEqual( befores( posts ) );
	} );

	test( 'gets the comments of other blocks in PHP’s spelling, which its REST API gives and saves', async () => {
		await site.fill( [ `<!-- wp:core/spacer { "a": "\\/", "b": {} } /-->${ OLD }` ] );
		expect( await migrateSite() ).toMatchObject( done( 1 ) );
		expect( await site.contents() ).toEqual( [
			`<!-- wp:spacer {"a":"/","b":[]} /-->${ NEW }`,
		] );
	} );

	test( 'is not asked to save a post of which that would change more', async () => {
		const autosave = {
			post_type: 'revision',
			post_status: 'inherit',
			post_parent: 4,
			post_name: '4-autosave-v1',
		};
		await site.fill(
			withContent( [
				{ post_status: 'future' },
				FUTURE,
				{ post_name: '' },
				{},
				{
					post_type: 'wp_template',
					post_content: block( 'pattern', { slug: 'acme/inline' } ),
				},
				{ ...autosave, post_modified_gmt: '2021-01-01 00:00:00' },
			] )
		);
		site.addPlugin(
			`add_action( 'init', fn() => register_block_template( 'acme//shop', ${ phpValue( { content: OLD } ) } ) );`
		);
		const { output, ...counts } = await migrateSite();
		expect( counts, output ).toEqual( done( 0, 6 ) );
		expect( proxy.saves() ).toEqual( [] );
		[
			/post 1 .* a save would publish it/,
			/post 2 .* a save would unpublish it/,
			/post 3 .* has no slug/,
			/post 4 .* has unsaved changes in an autosave/,
			/post-5 .* may refer to a pattern/,
			/shop .* comes from a file of a plugin/,
		].forEach( ( it ) => expect( output ).toMatch( it ) );
	} );

	test( 'is not asked to store a block that Block Hooks add', async () => {
		await site.fill( [ OLD, list()[ 0 ] ] );
		site.addPlugin(
			`add_action( 'init', fn() => register_block_type( 'other/like', array( 'block_hooks' => array( 'acme/quote' => 'after' ) ) ) );`
		);
		expect( ( await migrateSite() ).output ).toMatch(
			/post 1 .* may have blocks from Block Hooks/
		);
		expect( await site.contents() ).toEqual( [ OLD, list()[ 1 ] ] );
	} );

	test( 'keeps an edit that was made after the post was read, or after it was migrated', async () => {
		const edited = `${ OLD }Edited`;
		await site.fill( [ OLD, OLD, OLD ] );
		proxy.intercept = async ( { route }, forward ) => {
			if ( route === '/wp/v2/posts/2/autosaves' ) {
				await site.edit( 2, edited );
			}
			return forward();
		};
		expect( ( await migrateSite() ).output ).toMatch(
			/post 2 .* has changed since it was read/
		);
		expect( await site.contents() ).toEqual( [ NEW, edited, NEW ] );

		await site.edit( 3, 'Later' );
		const result = await undo();
		expect( result ).toMatchObject( done( 1, 1 ) );
		expect( result.output ).toMatch( /post 3 .* has been edited or deleted since/ );
		expect( await site.contents() ).toEqual( [ OLD, edited, 'Later' ] );
	} );

	test.each( [
		[
			'other content',
			`add_filter( 'content_save_pre', fn( $it ) => str_replace( 'Jo', 'Joe', $it ) );`,
		],
		[
			'the status "pending"',
			`add_filter( 'rest_pre_insert_post', fn( $it ) => (object) ( array( 'post_status' => 'pending' ) + (array) $it ) );`,
		],
	] )(
		'whose filter stores %s gets no second save, and an undo',
		async ( difference, filter ) => {
			await site.fill( [ OLD, OLD, OLD ] );
			const removeFilter = site.addPlugin( filter );
			expect( ( await migrateSite() ).error ).toContain(
				`post 1 "A post" was read back with ${ difference }`
			);
			expect( proxy.saves() ).toHaveLength( 1 );
			removeFilter();
			expect( await undo() ).toMatchObject( done( 1 ) );
			expect( await site.contents() ).toEqual( [ OLD, OLD, OLD ] );
		}
	);

	test( 'gets no new save once a later post has come back changed, but does after a refusal', async () => {
		const posts = quotes( 13 );
		await site.fill( befores( posts ) );
		site.addPlugin(
			`add_filter( 'content_save_pre', fn( $it ) => preg_replace( '/Number [2-9]/', 'Changed', $it ) );`
		);
		const refuseSecond = ( { method, route }, forward ) =>
			method === 'POST' && route === '/wp/v2/posts/2' ? 403 : forward();
		proxy.intercept = refuseSecond;
		const { error, output } = await migrateSite();
		expect( error ).toContain( 'was read back with other content' );
		expect( output ).toMatch( /post 2 .* the site answered with status 403/ );
		expect( proxy.saves() ).toHaveLength( 5 );

		await proxy.reset();
		await site.fill( befores( posts ) );
		proxy.intercept = refuseSecond;
		expect( await migrateSite() ).toMatchObject( done( 12, 1 ) );
		expect( await site.contents() ).toEqual( afters( posts ).with( 1, posts[ 1 ][ 0 ] ) );
	} );

	test.each( [
		[ 'that admin has unfiltered_html', `define( 'DISALLOW_UNFILTERED_HTML', true );` ],
		[
			'does not register acme/list',
			`add_action( 'init', fn() => unregister_block_type( 'acme/list' ), 20 );`,
		],
		[
			'another version of acme/list, which differs in the attribute title',
			`add_filter( 'block_type_metadata', fn( $it ) => 'acme/list' === $it['name'] ? array( 'attributes' => array( 'heading' => array( 'type' => 'string' ) ) ) + $it : $it );`,
		],
	] )( 'is refused beforehand: %s', async ( refusal, plugin ) => {
		await site.fill( [ OLD ] );
		site.addPlugin( plugin );
		expect( ( await migrateSite() ).error ).toContain( refusal );
		expect( ( await migrateSite( { write: false } ) ).output ).toContain( refusal );
		expect( proxy.saves() ).toEqual( [] );
	} );

	test( 'refuses an author, and says of which blocks it cannot tell the version', async () => {
		await site.fill( [ join( [ quote(), box( same( '' ) ), team() ] )[ 0 ] ] );
		expect( ( await migrateSite( { login: site.author } ) ).error ).toContain(
			'unfiltered_html'
		);
		const { output } = await migrateSite( { write: false } );
		expect(
			output.match( /(?<=cannot tell whether it runs this version of )[\w/]+/g )
		).toEqual( [ 'acme/box', 'studio/team' ] );
		expect( proxy.saves() ).toEqual( [] );
	} );

	test( 'is finished by the next run, after a 429, a 500 or a lost connection at a random request', async () => {
		const random = markup.randomFrom( SEED );
		const faults = [ 429, 500, undefined ].flatMap( ( status ) => [
			() => status,
			// The site has done its work, and the answer is lost.
			( forward ) => forward().then( () => status ),
		] );
		const posts = quotes( 3 );
		// CI takes each status once, and both ways of failing.
		for ( const [ index, fault ] of faults.entries() ) {
			if ( ! IS_LONG && ! [ 0, 3, 5 ].includes( index ) ) {
				continue;
			}
			await site.fill( befores( posts ) );
			await proxy.reset();
			backup = folder.path( `backups/fault-${ index }.jsonl` );
			// There are three saves. The first goes alone, and is followed by at least six requests.
			const isAtSave = index % 2 || random( 2 );
			let countdown = 1 + random( isAtSave ? 3 : 6 );
			proxy.intercept = ( { method }, forward ) => {
				const counts = isAtSave ? method === 'POST' : proxy.saves().length;
				return counts && ! --countdown ? fault( forward ) : forward();
			};
			const { error, left } = await migrateSite();
			expect( error ?? left ).toBeTruthy();

			await proxy.reset();
			expect( await migrateSite() ).toMatchObject( { left: 0, error: undefined } );
			expect( await site.contents() ).toEqual( afters( posts ) );
			expect( await undo() ).toMatchObject( done( 3 ) );
			expect( await site.contents() ).toEqual( befores( posts ) );
		}
	} );
} );

describe( 'the command', () => {
	test( 'migrates the project’s files, with a backup outside the project', async () => {
		const args = [ 'acme/quote', 'acme/list', '--rename', 'acme/team=studio/team', '--write' ];
		const { code, stdout, stderr } = await command( args );
		expect( stdout, stderr ).toContain( 'Changed 3 places. Left 1 alone' );
		expect( stdout ).toContain( 'pattern acme/inline is out of date, and registered by PHP' );
		expect( code ).toBe( 1 );
		expect( readAll( project, THEME_FILES ) ).toEqual( side( THEME_FILES, 1 ) );
		expect( git( project, 'status', '--short', '--ignored' ).match( /^.../gm ) ).toEqual( [
			' M ',
			' M ',
			' M ',
		] );

		const [ , file ] = /--undo "?(.*?)"?$/m.exec( stdout );
		expect( path.dirname( file ) ).toBe( folder.path( '.wp-block-refresh' ) );
		expect( await command( [ '--undo', file ] ) ).toMatchObject( {
			code: 0,
			stdout: 'Restored 3 places.\n',
		} );
		expect( git( project, 'status', '--short' ) ).toBe( '' );
	} );

	test( 'changes nothing without --write, and shows counts and differences of the blocks that it is given', async () => {
		await site.fill( [ OLD + OLD + list()[ 0 ], OLD, NEW ] );
		const { code, stdout, stderr } = await command( [ 'acme/quote', '--content', proxy.url ] );
		expect( stdout, stderr ).toMatch(
			/^acme\/quote: 3 blocks in 2 places\n {2}In post 1 "A post":\n {2}- .*"rating":4.*<cite>.*\n {2}\+ .*"stars":4.*<footer>/
		);
		expect( stdout ).toMatch( /\nWould change 2 places\. To do so, add --write\.\n$/ );
		expect( stdout ).not.toContain( 'acme/list' );
		expect( [ code, proxy.saves() ] ).toEqual( [ 0, [] ] );
	} );

	test( 'finishes the job after it was killed at random points, and so does --undo', async () => {
		const random = markup.randomFrom( SEED );
		const kills = IS_LONG ? 6 : 1;
		const posts = quotes( 13 * kills + 6 );
		await site.fill( befores( posts ) );

		/** Kills it at one of the next few requests from its first save on, before or after the site has that. */
		async function kill( args ) {
			await proxy.reset();
			let child;
			let countdown = 1 + random( 32 );
			const isLate = random( 2 );
			proxy.intercept = async ( _, forward ) => {
				const isDue = proxy.saves().length && ! --countdown;
				const answer = ! isDue || isLate ? await forward() : undefined;
				return isDue ? void child.kill( 'SIGKILL' ) : answer;
			};
			const { stderr } = await command( args, { onStart: ( it ) => ( child = it ) } );
			expect( child.signalCode, stderr ).toBe( 'SIGKILL' );
			await proxy.reset();
		}
		const runs = [
			[ [ '--content', proxy.url, '--write', '--backup', backup ], afters( posts ) ],
			[ [ '--undo', backup ], befores( posts ) ],
		];
		for ( const [ args, expected ] of runs ) {
			for ( let count = 0; count < kills; count++ ) {
				await kill( args );
				// A kill in the middle of an entry leaves this.
				fs.appendFileSync( backup, '{"site":"ht' );
			}
			expect( await site.contents() ).not.toEqual( expected );
			const { code, stdout, stderr } = await command( args );
			expect( code, stdout + stderr ).toBe( 0 );
			expect( await site.contents() ).toEqual( expected );
		}
	} );

	// Never change the fixture. If the format changes, give it the next version and another fixture.
	test( 'undoes a backup of version 1, and refuses a later one', async () => {
		const fixture = fs.readFileSync(
			new URL( '../__fixtures__/backup-1.jsonl', import.meta.url ),
			'utf8'
		);
		const note = ( key ) => `<!-- wp:acme/list {"${ key }":"Grüße \\u0026 more"} /-->\n`;
		await site.fill( [
			note( 'title' ),
			{ post_content: note( 'title' ), post_type: 'wp_template' },
		] );
		const text = fixture
			.replaceAll( 'https://example.test/', proxy.url )
			.replaceAll( 'THEME', await site.php( 'return get_stylesheet();' ) )
			.replace(
				'"/project/parts/header.html"',
				JSON.stringify( folder.path( 'header.html' ) )
			);
		folder.write( {
			'header.html': note( 'title' ),
			'1.jsonl': text,
			'2.jsonl': text.replace( '"version":1', '"version":2' ),
		} );
		expect( await command( [ '--undo', folder.path( '2.jsonl' ) ] ) ).toMatchObject( {
			code: 2,
			stderr: expect.stringContaining( 'is a backup of a later wp-block-refresh' ),
		} );
		expect( await command( [ '--undo', folder.path( '1.jsonl' ) ] ) ).toMatchObject( {
			code: 0,
			stdout: 'Restored 3 places.\n',
		} );
		expect( [ ...( await site.contents() ), folder.read( 'header.html' ) ] ).toEqual(
			Array( 3 ).fill( note( 'heading' ) )
		);
	} );

	test( 'refuses bad input in one line, before any request', async () => {
		for ( const [ message, ...args ] of [
			// This address reaches the proxy, but is not one that is known to be local.
			[
				'would get the password unencrypted',
				'--content',
				proxy.url.replace( '127.0.0.1', '0.0.0.0' ),
			],
			[ 'Content goes after --content', 'export.xml' ],
			[ 'none.xml does not exist', '--content', 'none.xml' ],
			[ 'and not acme/team.', '--rename', 'acme/team' ],
			[ 'names a/b twice', '--rename', 'a/b=a/c', '--rename', 'a/c=a/b' ],
			[ '--undo takes a backup and nothing else', '--undo', 'acme.php', '--write' ],
			[ 'acme.php is not a backup', '--undo', 'acme.php' ],
			[ 'none.jsonl does not exist', '--undo', 'none.jsonl' ],
			[ 'See wp-block-refresh migrate --help', '--force' ],
		] ) {
			const { code, stdout, stderr } = await command( args );
			expect( [ code, stdout, stderr.trim().split( '\n' ) ] ).toEqual( [
				2,
				'',
				[ expect.stringContaining( message ) ],
			] );
		}
		expect( proxy.requests ).toEqual( [] );
	} );
} );
