// What `wp-block-refresh check` does before it needs a site: its refusals, its copies and its downloads.
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import AdmZip from 'adm-zip';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { checkEnvironment, commitAll, git, runCheck } from '../support/check.mjs';
import embedded from '../support/embedded.mjs';
import { eventually } from '../support/eventually.mjs';
import { outside, readFolder, root } from '../support/folders.mjs';
import { createProject, openProject } from '../support/index.mjs';

const load = ( name ) =>
	createRequire( import.meta.url )( `../../dist/src/cli/check/${ name }.js` );

const HEADER = '<?php /* Plugin Name: Acme */';
const WITH_BUILD = { scripts: { build: 'node build.js' } };

beforeAll( () => Promise.all( [ checkEnvironment(), embedded.provideTools() ] ), 300_000 );

function createPlugin( files, { isCommitted = true } = {} ) {
	const project = createProject(
		{ 'acme.php': HEADER, ...files },
		{ parent: outside, withPackage: false }
	);
	onTestFinished( () => project.remove() );
	if ( isCommitted ) {
		commitAll( project );
	}
	return project;
}

async function expectRefusal( project, args, line, options ) {
	const { code, stdout, stderr } = await runCheck( project, args, options );
	expect( stderr.trim().split( '\n' ) ).toEqual( [ expect.stringMatching( line ) ] );
	expect( { code, stdout } ).toEqual( { code: 2, stdout: '' } );
}

describe( 'it exits with 2 and one line', () => {
	test.each( [
		[ '--frmo v1', /^Unknown option '--frmo'\. See .* --help/ ],
		[ '--allow quote', /^--allow quote names no block/ ],
		[ '--from v9', /^Git knows no commit "v9"\. Give --from/ ],
		[ '--from=--all', /^Git knows no commit "--all"/ ],
		[ '--wordpress newest', /^--wordpress newest is neither a version/ ],
		[ '--with acme.php', /^--with acme\.php is not a plugin or a theme/ ],
		[ '--content missing.xml', /missing\.xml/ ],
	] )( 'for %s', ( args, line ) => expectRefusal( createPlugin(), args.split( ' ' ), line ) );

	test( 'with no browser', () =>
		expectRefusal( createPlugin(), [], /^Found no browser at .*Install Chrome/, {
			env: { CHROME_PATH: path.join( outside, 'no-browser' ) },
		} ) );

	test( 'with no repository, no commit or no plugin', async () => {
		const project = createPlugin( {}, { isCommitted: false } );
		await expectRefusal( project, [], /finds no repository here.*Run git init/ );
		git( project, 'init' );
		await expectRefusal( project, [], /^The repository has no commit/ );
		project.write( { 'acme.php': null } );
		await expectRefusal( project, [], /is not in a plugin or a theme/ );
	} );

	test( 'in a shallow clone', async () => {
		const project = createPlugin();
		git( project, 'tag', 'v1' );
		commitAll( project );
		git( project, 'clone', '--depth=1', pathToFileURL( project.dir ).href, 'clone' );
		const clone = openProject( project.path( 'clone' ) );
		await expectRefusal( clone, [], /shallow clone.*fetch-depth: 0/ );
		await expectRefusal( clone, [ '--from', 'v1' ], /no commit "v1".*fetch-depth: 0/ );
	} );

	test( "after a failed build's output, and its JSON has no findings", async () => {
		const project = createPlugin( {
			'package.json': WITH_BUILD,
			'build.js':
				"console.error( 'Broken, with', process.env.WP_PASSWORD ); process.exit( 3 );",
		} );
		const { code, stdout, stderr } = await runCheck( project, [ '--json' ], {
			env: { WP_PASSWORD: 'secret' },
		} );
		const error =
			'"npm run build" failed for HEAD. No packages are installed: run npm install.';
		expect( stderr ).toContain( `Broken, with undefined\n\n${ error }\n` );
		expect( JSON.parse( stdout ) ).toEqual( { error } );
		expect( code ).toBe( 2 );
	} );
} );

test( 'an interrupted check ends its builds, and leaves nothing behind', async () => {
	// Each build stays connected for as long as it lives.
	const builds = [];
	const server = http
		.createServer( ( request ) => builds.push( request ) )
		.listen( 0, '127.0.0.1' );
	onTestFinished( () => server.close() );
	await once( server, 'listening' );
	const project = createPlugin( {
		'package.json': WITH_BUILD,
		'build.js': `require( 'fs' ).writeFileSync( 'built.txt', '' );
			fetch( 'http://127.0.0.1:${ server.address().port }', { headers: { folder: __dirname } } );`,
	} );
	const before = readFolder( project.dir );

	let child;
	const ended = runCheck( project, [], { onStart: ( it ) => ( child = it ) } );
	await eventually( () => builds.length ).toBe( 2 );
	child.kill( 'SIGINT' );
	expect( ( await ended ).code ).toBe( 130 );
	await eventually( () => builds.every( ( it ) => it.socket.destroyed ) ).toBe( true );
	expect( builds.filter( ( it ) => fs.existsSync( it.headers.folder ) ) ).toEqual( [] );
	expect( readFolder( project.dir ) ).toEqual( before );
} );

describe( 'the copies that are built', () => {
	/** Resolves to the files of the old and of the new version, once each is built. */
	async function buildBoth( project, folder = '.' ) {
		const { buildCommit, buildWorkingTree } = load( 'build' );
		const layout = load( 'layout' ).findLayout( project.path( folder ) );
		const job = () => {
			const { dir, remove } = embedded.openScratch();
			onTestFinished( remove );
			return { layout, borrowed: load( 'copy' ).findBorrowed( layout ), label: 'it', dir };
		};
		const commit = git( project, 'rev-parse', 'HEAD' ).trim();
		const builds = await Promise.all( [
			buildCommit( job(), commit ),
			buildWorkingTree( job() ),
		] );
		return builds.map( ( it ) => readFolder( it.folder ) );
	}

	test( 'borrow what git ignores, but no earlier build', async () => {
		const project = createPlugin( {
			'.gitignore': 'vendor\n*.generated.js\n/build\n/assets/js\n/wordpress\n',
			'deleted.txt': '',
			'public/.vite/manifest.json': '',
			'vendor/a/b.php': 'one',
			'src/icons.generated.js': '',
			'build/gone/block.json': '',
			'assets/js/editor.js': '',
			'assets/js/editor.asset.php': '',
			'wordpress/wp-includes/version.php': '',
		} );
		project.write( { 'deleted.txt': null, 'new.txt': '', 'dist/untracked.js': '' } );
		const both = [
			'.gitignore',
			'acme.php',
			'package.json',
			'public/.vite/manifest.json',
			'src/icons.generated.js',
			'vendor/a/b.php',
		];
		expect( ( await buildBoth( project ) ).map( ( it ) => Object.keys( it ).sort() ) ).toEqual(
			[ [ ...both, 'deleted.txt' ].sort(), [ ...both, 'new.txt' ].sort() ]
		);

		project.write( { 'vendor/a/b.php': 'another' } );
		const [ old ] = await buildBoth( project );
		expect( old[ 'vendor/a/b.php' ] ).toBe( 'another' );
	} );

	test( 'have the same line ends under core.autocrlf, which is the default on Windows', async () => {
		const files = { 'made here é.svg': 'a\nb\n', 'checked-out.svg': 'a\r\nb\r\n' };
		const project = createPlugin( files, { isCommitted: false } );
		git( project, 'init' );
		git( project, 'config', 'core.autocrlf', 'true' );
		commitAll( project );
		for ( const version of await buildBoth( project ) ) {
			expect( version ).toMatchObject( files );
		}
	} );

	test( "reach pnpm's store by the path that its launchers take on Windows", async () => {
		const project = createPlugin( {
			'.gitignore': 'node_modules\n',
			'node_modules/.bin/tool.cmd': '',
			'node_modules/.pnpm/tool/bin.js':
				"require( 'fs' ).writeFileSync( 'built.txt', 'yes' );",
			'package.json': WITH_BUILD,
			'build.js':
				"require( require( 'path' ).resolve( 'node_modules/.bin/../.pnpm/tool/bin.js' ) );",
		} );
		expect( ( await buildBoth( project ) ).map( ( it ) => it[ 'built.txt' ] ) ).toEqual( [
			'yes',
			'yes',
		] );
	} );

	test( "each have their own version of the repository's packages and submodules", async () => {
		const project = createPlugin(
			{
				'.gitignore': 'node_modules\n',
				'node_modules/installed/index.js': "module.exports = 'installed';",
				'packages/shared/index.js': "module.exports = 'old';",
				'library/index.js': "module.exports = 'old';",
				'plugin/acme.php': HEADER,
				'plugin/package.json': WITH_BUILD,
				'plugin/build.js': `const fs = require( 'fs' );
					fs.mkdirSync( '../node_modules/.cache' );
					fs.writeFileSync( 'built.txt', [ 'installed', '@acme/shared', '../library' ].map( ( it ) => require( it ) ).join() );`,
			},
			{ isCommitted: false }
		);
		fs.mkdirSync( project.path( 'node_modules/@acme' ) );
		const link = project.path( 'node_modules/@acme/shared' );
		fs.symlinkSync( project.path( 'packages/shared' ), link, 'junction' );
		commitAll( openProject( project.path( 'library' ) ) );
		commitAll( project );
		project.edit( 'packages/shared/index.js', 'old', 'new' );
		project.edit( 'library/index.js', 'old', 'new' );
		const before = readFolder( project.dir );

		expect(
			( await buildBoth( project, 'plugin' ) ).map( ( it ) => it[ 'built.txt' ] )
		).toEqual( [ 'installed,old,old', 'installed,new,new' ] );
		expect( readFolder( project.dir ) ).toEqual( before );
		expect( project.exists( 'node_modules/.cache' ) ).toBe( false );
	} );
} );

test( 'a release is downloaded and unpacked, and a missing one is named', async () => {
	const zip = new AdmZip();
	zip.addFile( 'wordpress/wp-includes/version.php', Buffer.from( '6.8' ) );
	const server = http
		.createServer( ( { url }, response ) =>
			url === '/wordpress-6.8.zip'
				? response.end( zip.toBuffer() )
				: response.writeHead( 404 ).end()
		)
		.listen( 0, '127.0.0.1' );
	onTestFinished( () => server.close() );
	await once( server, 'listening' );
	const origin = `http://127.0.0.1:${ server.address().port }`;
	const dir = createPlugin().path( 'core' );
	const download = async ( version ) =>
		embedded.downloadWordPress( version, dir, await embedded.provideTools(), origin );

	await expect( download( '6.99' ) ).rejects.toThrow(
		/wordpress-6\.99\.zip \(status 404\)\. Give/
	);
	await download( '6.8' );
	expect( readFolder( dir ) ).toEqual( { 'wp-includes/version.php': '6.8' } );
} );

test( 'the browser is driven by the Playwright whose types the code is checked against', async () => {
	const versionIn = ( dir ) =>
		createRequire( path.join( dir, 'package.json' ) )( 'playwright-core/package.json' ).version;
	expect( versionIn( await embedded.provideTools() ) ).toBe( versionIn( root ) );
} );

test( 'stored text gives a runner or a terminal no command', () => {
	const text = 'a\n::error::b\u001b[2J ##[group]';
	const finding = { block: 'acme/a', message: text, input: text, samples: 0 };
	const lines = load( 'report' )
		.describeFinding( { ...finding, difference: [ `- ${ text }` ], places: [ text ] } )
		.split( '\n' );
	const shown = 'a ::error::b [2J ## [group]';
	expect( lines ).toEqual(
		[ 'acme/a', '  In:', '  Stored:', '  -' ].map( ( it ) => `${ it } ${ shown }` )
	);
} );
