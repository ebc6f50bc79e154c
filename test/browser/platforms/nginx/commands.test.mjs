// `check` and `migrate` on a network's sub-site, behind a page cache. CI runs each command once.
import { createRequire } from 'node:module';
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { commitAll, git, runCli } from '../../../support/check.mjs';
import { createProject, phpValue } from '../../../support/index.mjs';
import { useNginx } from '../../../support/nginx/index.mjs';
import { PLUGIN, quote, team } from '../../migrate/plugin.mjs';
import { startPluginSite } from '../../migrate/site.mjs';

const load = ( file ) => createRequire( import.meta.url )( `../../../../dist/src/cli/${ file }` );
const everything = test.runIf( process.env.EVERYTHING );
/** kses would take this out. */
const FRAME = '<!-- wp:html --><iframe src="/map"></iframe><!-- /wp:html -->';
const [ OLD, NEW ] = quote().map( ( it ) => it + FRAME );

useNginx( { host: 'localhost' } );
let project, folder, site, subAdmin, mainUrl;

const mainPosts = () =>
	site.php( `return $GLOBALS['wpdb']->get_col( 'SELECT post_content FROM wp_posts' );` );

beforeAll( async () => {
	project = createProject( PLUGIN, { withPackage: false } );
	folder = createProject( {}, { name: 'backups', withPackage: false } );
	commitAll( project );
	site = await startPluginSite( project );
	mainUrl = new URL( '/', site.url ).href;
	const password = await site.php( `
		$id = wp_insert_user( array( 'user_login' => 'manager', 'user_pass' => 'x', 'role' => 'administrator' ) );
		$GLOBALS['wpdb']->update( 'wp_posts', array( 'post_content' => ${ phpValue( OLD ) } ), array( 'ID' => 1 ) );
		return WP_Application_Passwords::create_new_application_password( $id, array( 'name' => 'migrate' ) )[0];` );
	subAdmin = { WP_USERNAME: 'manager', WP_PASSWORD: password };
} );

afterAll( async () => {
	await site?.stop();
	await Promise.all( [ project?.remove(), folder?.remove() ] );
} );

beforeEach( async () => {
	await site.configure();
	await site.fill( [ OLD, NEW, OLD ] );
} );

const command = ( args, env ) =>
	runCli( project, args, {
		env: { ...site.admin, NODE_EXTRA_CA_CERTS: site.certificate.authority, ...env },
	} );

/** What `check --content` reads. */
async function read( url = site.url, login = site.admin ) {
	const contents = [];
	for await ( const { content } of load( 'check/content' ).readContent( url, login ) ) {
		contents.push( content );
	}
	return contents.filter( ( it ) => it.includes( 'acme/quote' ) );
}

describe( 'reading', () => {
	test.each( [
		[ 'has a page for each query', {} ],
		[ 'ignores the query', { ignoresQuery: true } ],
		[ 'ignores cookies', { ignoresCookies: true } ],
	] )( 'gets past a cache that %s', async ( _, rules ) => {
		await site.configure( rules );
		expect( await read() ).toEqual( [ OLD, NEW, OLD ] );
		await site.edit( 1, NEW );
		expect( await read( `${ site.url }/wp-json/` ) ).toEqual( [ NEW, NEW, OLD ] );
	} );

	test( 'leaves nothing in the cache for a visitor', async () => {
		const { fetch } = globalThis;
		const urls = [];
		globalThis.fetch = ( url, options ) => urls.push( url ) && fetch( url, options );
		onTestFinished( () => void ( globalThis.fetch = fetch ) );
		await read();
		const list = urls.find( ( it ) => it.searchParams.get( 'rest_route' ) === '/wp/v2/posts' );
		expect( await ( await fetch( list ) ).text() ).not.toContain( 'acme/quote' );
	} );

	test( 'stops at a cache that it cannot get past', async () => {
		await site.configure( { ignoresQuery: true, ignoresCookies: true } );
		await expect( read() ).rejects.toThrow( /^A cache answers in place of/ );
		await site.configure( { ignoresQuery: true, ignoresCookies: true, tellsOfHits: true } );
		await fetch( `${ site.url }/` );
		await expect( read() ).rejects.toThrow( /^A cache answers in place of/ );
	} );

	test( 'does not take the main site for a mistyped one', async () => {
		await expect( read( `${ mainUrl }blog3` ) ).rejects.toThrow(
			`${ mainUrl }blog3/ is no site’s home, but a part of ${ mainUrl.slice( 0, -1 ) }.`
		);
		expect( await read( mainUrl ) ).toEqual( [ OLD ] );
	} );

	test( 'names the header that nginx does not pass on', async () => {
		await site.configure( { dropsLogin: true } );
		await expect( read() ).rejects.toThrow( /passes on the Authorization header/ );
	} );

	test( 'names the setting for a certificate that Node does not trust', async () => {
		expect(
			await command( [ 'migrate', '--content', site.url ], { NODE_EXTRA_CA_CERTS: '' } )
		).toMatchObject( {
			code: 2,
			stderr: expect.stringMatching( /NODE_EXTRA_CA_CERTS, name the file of the authority/ ),
		} );
	} );
} );

describe( 'migrate', () => {
	test( 'changes the sub-site alone, and --undo restores it', async () => {
		const main = await mainPosts();
		const backup = folder.path( 'one.jsonl' );
		await site.fill( [
			OLD,
			NEW,
			team()[ 0 ],
			{ post_content: OLD, post_type: 'wp_template' },
		] );
		const before = await site.contents();
		const { code, stdout, stderr } = await command( [
			...[ 'migrate', 'acme/quote', '--rename', 'acme/team=studio/team' ],
			...[ '--content', site.url, '--write', '--backup', backup ],
		] );
		expect( code, stdout + stderr ).toBe( 0 );
		expect( await site.contents() ).toEqual( [ NEW, NEW, team()[ 1 ], NEW ] );
		expect( await mainPosts() ).toEqual( main );

		expect( await command( [ 'migrate', '--undo', backup ], subAdmin ) ).toMatchObject( {
			code: 2,
			stderr: expect.stringContaining( 'on a network as a super admin' ),
		} );
		expect( await command( [ 'migrate', '--undo', backup ] ) ).toMatchObject( { code: 0 } );
		expect( await site.contents() ).toEqual( before );
	} );

	everything( 'shows the changes to the sub-site’s administrator, and writes none', async () => {
		const args = [ 'migrate', 'acme/quote', '--content', `${ site.url }/wp-admin/` ];
		const preview = await command( args, subAdmin );
		expect( preview.stdout, preview.stderr ).toMatch(
			/--write would be refused[^]*Would change 2 places/
		);
		const backup = [ '--backup', folder.path( 'two.jsonl' ) ];
		expect( await command( [ ...args, '--write', ...backup ], subAdmin ) ).toMatchObject( {
			code: 2,
			stderr: expect.stringContaining( 'does not show that manager has unfiltered_html' ),
		} );
		expect( await site.contents() ).toEqual( [ OLD, NEW, OLD ] );
	} );

	everything(
		'lists a post that is too large for nginx, and writes to no site if one lacks the plugin',
		async () => {
			const large = OLD + ' '.repeat( 1_100_000 ) + FRAME;
			await site.fill( [ large, OLD ] );
			const args = [ 'migrate', 'acme/quote', '--content', site.url, '--write' ];
			args.push( '--backup', folder.path( 'three.jsonl' ) );
			expect( await command( [ ...args, '--content', mainUrl ] ) ).toMatchObject( {
				code: 2,
				stderr: expect.stringContaining( `${ mainUrl } does not register acme/quote` ),
			} );
			expect( await site.contents() ).toEqual( [ large, OLD ] );
			expect( await command( args ) ).toMatchObject( {
				code: 1,
				stdout: expect.stringContaining(
					'was not saved, since the site answered with status 413'
				),
			} );
			expect( await site.contents() ).toEqual( [ large, NEW ] );
		}
	);
} );

everything( 'check finds the sub-site’s posts that a change would harm', async () => {
	onTestFinished( () => git( project, 'checkout', '.' ) );
	project.edit( 'editor.js', "save: quote( 'footer' )", "save: quote( 'small' )" );
	const { code, stdout, stderr } = await command(
		[ 'check', '--from', 'HEAD', '--content', site.url ],
		subAdmin
	);
	expect( stdout, stderr ).toMatch( /^acme\/quote .*\n {2}In: .*post 2 "A post"/m );
	expect( code ).toBe( 1 );
} );
