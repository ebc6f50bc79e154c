// `wp-block-refresh start` from its first build to its end: what it takes from the project, what it
// says when something is wrong, when it restarts, and what it leaves behind.
import { once } from 'node:events';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { setTimeout as delay } from 'node:timers/promises';
import net from 'node:net';
import path from 'node:path';
import tls from 'node:tls';
import AdmZip from 'adm-zip';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import WebSocket from 'ws';
import { bump, plainBlock, WEBPACK_CONFIG } from '../browser/webpack/projects.mjs';
import { eventually } from '../support/eventually.mjs';
import { linkWpScripts } from '../support/examples.mjs';
import { outside, readFolder, root } from '../support/folders.mjs';
import { createProject, freePort, start, startCommand, wpScripts } from '../support/index.mjs';
import { installPackage } from '../support/project.mjs';
import { createLockedProject, installTarball, provideToolchain } from '../support/toolchains.mjs';

const BANNER = /with the config of wp-scripts/;
const BASE = `require( '@wordpress/scripts/config/webpack.config' )`;

const VIEW_MODULE = {
	'src/view/block.json': { name: 'acme/view', viewScriptModule: 'file:./view.js' },
	'src/view/view.js': 'window.view = 1;',
};

function create( files, options ) {
	const project = createProject( { ...plainBlock( 'card' ), ...files }, options );
	onTestFinished( () => project.remove() );
	return project;
}

const serve = ( project, args = [], options = {} ) =>
	project.startDevServer( {
		command: ( port ) => startCommand( project, ...args, '--port', String( port ) ),
		ready: BANNER,
		...options,
	} );

const built = ( project, file ) => () =>
	project.exists( `build/${ file }` ) ? project.read( `build/${ file }` ) : '';

describe( 'the first build', () => {
	test( "has the flags and variables of the project's own script", async () => {
		const script = 'WP_EXPERIMENTAL_MODULES=true wp-scripts start --blocks-manifest';
		const project = create( {
			...VIEW_MODULE,
			'package.json': { scripts: { start: script } },
		} );
		const output = ( await serve( project ) ).output();
		expect( output ).toContain(
			`Using the options of the "start" script in package.json: ${ script }`
		);
		expect( output ).not.toContain( 'Warning' );
		expect( project.read( 'build/blocks-manifest.php' ) ).toContain( 'acme/view' );
		expect( project.read( 'build/view/view.js' ) ).toContain( 'window.view' );
	} );

	test( 'warns once of each file that a block names and it does not produce', async () => {
		// What an earlier build has left does not count.
		const project = create( { ...VIEW_MODULE, 'build/view/view.js': '' } );
		const server = await serve( project );
		project.edit(
			'src/card/block.json',
			'"category"',
			'"style": "file:./look.css", "category"'
		);
		await server.waitFor( /look\.css.*\n/ );
		expect( server.output().match( /^Warning.*/gm ) ).toEqual( [
			'Warning: build/view/block.json names "file:./view.js" as its viewScriptModule, and this build does not produce that file. Start with --experimental-modules.',
			expect.stringMatching( /card\/block\.json names "file:\.\/look\.css" as its style/ ),
		] );
	} );

	test( 'takes the real folder for one that is typed through a link, as Windows reports it', async () => {
		const project = create( {
			'node_modules/typed.js': `const { cwd, chdir } = process;
				process.cwd = process.send ? cwd : () => cwd() + '/node_modules/link';
				process.chdir = ( dir ) => ( ( process.cwd = cwd ), chdir( dir ) );`,
		} );
		fs.symlinkSync( project.dir, project.path( 'node_modules/link' ), 'junction' );
		const [ node, ...args ] = startCommand( project );
		const server = await serve( project, [], {
			command: ( port ) => [ node, '-r', 'typed', ...args, `--port=${ port }` ],
			env: { DEBUG: 'wp-block-refresh' },
		} );
		expect( server.output() ).toContain(
			`The project is {"root":${ JSON.stringify( project.dir ) }`
		);
	} );

	test( 'of a plugin that has no block yet waits for one', async () => {
		const project = create( { src: null, 'plugin.php': '<?php /* Plugin Name: Empty */' } );
		expect( ( await serve( project ) ).output() ).toContain( '0 blocks' );
		project.write( plainBlock( 'first' ) );
		await eventually( built( project, 'first/index.js' ) ).toContain( 'acme/first' );
	} );

	test( 'from the cache is followed by the loading of Sass and Autoprefixer', async () => {
		const project = create( {
			'src/card/index.js': `import './style.scss';`,
			'src/card/style.scss': 'a { top: 0; }',
		} );
		await ( await serve( project ) ).stop();
		const server = await serve( project, [], { env: { DEBUG: 'wp-block-refresh' } } );
		await server.waitFor( /Sass is ready for the first save[^]*Autoprefixer is ready/ );
		project.edit( 'src/card/style.scss', 'top', 'bottom' );
		await eventually( built( project, 'card/style-index.css' ) ).toContain( 'bottom' );
	} );

	test( 'lists wp-polyfill for the script that asks for it, and for no other', async () => {
		const project = create( {
			...plainBlock( 'plain' ),
			'src/card/index.js': '/* wp:polyfill */\nwindow.card = 1;',
		} );
		await serve( project );
		expect( project.read( 'build/card/index.asset.php' ) ).toContain( 'wp-polyfill' );
		expect( project.read( 'build/plain/index.asset.php' ) ).not.toContain( 'wp-polyfill' );
	} );

	test( 'is not called ready until its errors are fixed', async () => {
		const project = create();
		project.edit( 'src/card/index.js', '</p>', '</b>' );
		const server = await serve( project );
		expect( server.output() ).toMatch( /Error in src\/card\/index\.js[^]*could not build/ );
		expect( server.output() ).not.toContain( 'ready' );
		project.edit( 'src/card/index.js', '</b>', '</p>' );
		await server.waitFor( /ready\s+1 block, built into build/ );
	} );
} );

test.each( [ 'rspack', 'webpack' ] )(
	"on %s a config gets webpack's whole argv, and may extend another",
	async ( bundler ) => {
		const project = create( {
			'base.js': `module.exports = ( env, argv ) => {
			console.log( 'Got', JSON.stringify( argv ) );
			return ${ BASE };
		};`,
			'own.js': `module.exports = { extends: require.resolve( './base.js' ) };`,
		} );
		const flags = '--config own.js --env a.b=c --output-path out --devtool eval'.split( ' ' );
		const server = await serve( project, [ ...flags, '--bundler', bundler ] );
		expect( JSON.parse( server.output().match( /(?<=Got ).*/ )[ 0 ] ) ).toEqual( {
			config: [ 'own.js' ],
			devtool: 'eval',
			env: { WEBPACK_SERVE: true, a: { b: 'c' } },
			hot: true,
			outputPath: 'out',
			port: server.port,
		} );
		expect( project.read( 'out/card/index.js' ) ).toContain( 'createDisposer' );
	}
);

test( 'withBlockRefresh sees what a config extends, and asks for a restart when it changes', async () => {
	const extending = `{ extends: require.resolve( '@wordpress/scripts/config/webpack.config' ) }`;
	const project = create( {
		'webpack.config.js': WEBPACK_CONFIG.replace(
			/(?<=withBlockRefresh\( ).*(?= \))/,
			extending
		),
	} );
	const server = await project.startDevServer();
	expect( project.read( 'build/card/index.js' ) ).toContain( 'createDisposer' );
	project.edit( 'webpack.config.js', /$/, '\n// Changed' );
	await server.waitFor( /webpack\.config\.js changed\. Restart the dev server/ );
} );

describe( 'the port', () => {
	test.each( [ 'rspack', 'webpack' ] )(
		'on %s gets one line if it is taken',
		async ( bundler ) => {
			const other = net.createServer().listen( 0, 'localhost' );
			await once( other, 'listening' );
			onTestFinished( () => void other.close() );
			const { port } = other.address();
			const project = create();
			const command = startCommand( project, `--port=${ port }`, `--bundler=${ bundler }` );
			const { ended, output } = start( command, { cwd: project.dir } );
			expect( await ended ).toBe( 1 );
			expect( output() ).toBe(
				`Port ${ port } is taken by another program. Choose another with --port, or leave that out to get a free one.\n`
			);
		}
	);

	test( 'gets one line if the system reserves it, as Windows does', async () => {
		const project = create( {
			'node_modules/reserved.js': `require( 'http' ).Server.prototype.listen = function () {
				process.nextTick( () => this.emit( 'error', Object.assign( new Error(), { code: 'EACCES' } ) ) );
			};`,
		} );
		const [ node, ...args ] = startCommand( project, '--port', String( await freePort() ) );
		const { ended, output } = start( [ node, '-r', 'reserved', ...args ], {
			cwd: project.dir,
		} );
		expect( await ended ).toBe( 1 );
		expect( output() ).toMatch(
			/^The system does not let this program listen on port \d+\..*\n$/
		);
	} );

	test( 'serves https from a copy that has only what it ships, with one certificate', async () => {
		const copy = createProject( {}, { parent: outside } );
		onTestFinished( copy.remove );
		// A package manager installs Rspack's binary beside it.
		const env = { NODE_PATH: path.join( root, 'node_modules' ) };
		const project = create( {}, { parent: outside, withPackage: false } );
		linkWpScripts( project.dir );

		async function fingerprint() {
			const server = await project.startDevServer( {
				command: ( port ) =>
					startCommand( copy, '--server-type', 'https', `--port=${ port }` ),
				ready: /Rspack [\d.]+ and SWC/,
				env,
			} );
			const socket = tls.connect( server.port, 'localhost', { rejectUnauthorized: false } );
			await once( socket, 'secureConnect' );
			const { subjectaltname, fingerprint256 } = socket.getPeerCertificate();
			socket.destroy();
			await server.stop();
			expect( subjectaltname ).toContain( 'DNS:localhost' );
			return fingerprint256;
		}
		expect( await fingerprint() ).toBe( await fingerprint() );
	} );
} );

describe( 'restarts', () => {
	const configWith = ( code ) => `
		const { DefinePlugin } = require( 'webpack' );
		const base = ${ BASE };
		${ code }
		module.exports = { ...base, plugins: [ ...base.plugins, new DefinePlugin( { WORD: JSON.stringify( require( './word' ) ) } ) ] };`;
	const FILES = {
		'webpack.config.js': configWith( '' ),
		'word.js': `module.exports = 'Word 1';`,
		'src/card/index.js': `window.words = [ WORD, 'Own 1' ];`,
	};

	test( 'follow the config and what it requires, and a broken one changes nothing', async () => {
		const project = create( FILES, { name: 'plugin (copy)' } );
		const bundle = built( project, 'card/index.js' );
		const server = await serve( project );
		const word = bump( project, 'word.js', 'Word ' );
		await eventually( bundle ).toContain( word );
		expect( server.output() ).toContain( 'word.js changed, so the dev server restarts.' );

		project.write( {
			'new.js': 'throw new Error( "Not yet" );',
			'webpack.config.js': configWith( `require( './new' );` ),
		} );
		await server.waitFor( /Not yet[^]*keeps running on the last config that worked/ );
		expect( server.output() ).not.toContain( 'Using webpack' );
		const own = bump( project, 'src/card/index.js', 'Own ' );
		await eventually( bundle ).toContain( own );

		const from = server.output().length;
		project.write( { 'new.js': '' } );
		await server.waitFor( /new\.js changed[^]*Rspack/, { from } );
		project.write( { 'postcss.config.js': 'module.exports = {};' } );
		await server.waitFor( /postcss\.config\.js changed[^]*Rspack/, { from } );
		project.write( { 'node_modules/.package-lock.json': '{}' } );
		await server.waitFor( /The installed packages changed[^]*Rspack/, { from } );

		// As `npm ci` does. The install takes a few of the watcher's looks.
		const beforeInstall = server.output().length;
		project.write( {
			'node_modules/wp-block-refresh': null,
			'node_modules/.package-lock.json': null,
		} );
		await server.waitFor( /restarts when the install has finished/ );
		const during = bump( project, 'src/card/index.js', 'Own ' );
		await delay( 1500 );
		expect( bundle() ).not.toContain( during );
		installPackage( project.dir );
		project.write( { 'node_modules/.package-lock.json': '{}' } );
		await server.waitFor( /so the dev server restarts[^]*Rspack/, { from: beforeInstall } );
		expect( server.output().slice( beforeInstall ) ).not.toContain( 'Cannot find module' );
		expect( bundle() ).toContain( during );

		// If the config fails with the new packages, the old one builds what was saved meanwhile.
		const beforeBadInstall = server.output().length;
		project.write( { 'node_modules/.package-lock.json': null } );
		await server.waitFor( /restarts when the install/, { from: beforeBadInstall } );
		const late = bump( project, 'src/card/index.js', 'Own ' );
		project.write( { 'new.js': 'throw 1;', 'node_modules/.package-lock.json': '{}' } );
		await eventually( bundle ).toContain( late );
	} );

	test.runIf( process.env.EVERYTHING )(
		'wait for a real npm ci, and for the saves during it',
		async () => {
			const project = createLockedProject( await provideToolchain( '27.9.0' ), {
				...plainBlock( 'card' ),
				'src/card/style.scss': 'a { top: 0; }',
			} );
			onTestFinished( project.remove, 60_000 );
			await installTarball( project );
			const server = await serve( project );
			const from = server.output().length;

			const install = project.run(
				'npm ci --prefer-offline --no-audit --ignore-scripts'.split( ' ' )
			);
			await server.waitFor( /restarts when the install has finished/ );
			await eventually( () => project.exists( 'node_modules/sass-loader' ) ).toBe( false );
			// Nothing has loaded the loaders of this file yet.
			project.edit( 'src/card/index.js', /^/, "import './style.scss';" );
			await install;
			await server.waitFor( /so the dev server restarts[^]*Rspack/, { from } );
			await eventually( built( project, 'card/style-index.css' ) ).toContain( 'top: 0' );
			const text = bump( project, 'src/card/index.js', '>card ' ).slice( 1 );
			await eventually( built( project, 'card/index.js' ) ).toContain( text );
			expect( server.output().slice( from ) ).not.toMatch( /Cannot find module|Error/ );
		},
		300_000
	);

	test( 'follow what an ES module imports, and a first assets.json', async () => {
		const project = create( {
			'webpack.config.mjs': `import base from '@wordpress/scripts/config/webpack.config.js';
				import { alias } from './config/index.mjs';
				export default { ...base, resolve: { ...base.resolve, alias } };`,
			'config/index.mjs': "export * from './alias.mjs';",
			'config/alias.mjs': "export const alias = { word: './one.js' };",
			'src/card/index.js': "import 'word';",
			'src/card/one.js': "window.word = 'One';",
			'src/card/two.js': "window.word = 'Two';",
			'src/screen.js': 'window.screen = 1;',
		} );
		await serve( project, [ '--config', 'webpack.config.mjs' ] );
		project.edit( 'config/alias.mjs', 'one', 'two' );
		await eventually( built( project, 'card/index.js' ) ).toContain( 'Two' );
		project.write( { 'assets.json': { assets: { init: [ { path: 'screen' } ] } } } );
		await eventually( built( project, 'enqueue.php' ) ).toContain( 'screen.js' );
	} );

	test( 'a crash of Rspack gets webpack', async () => {
		const crash = `base.plugins.push( new ( class Crash {
			apply( compiler ) { compiler.hooks.make.tap( 'Test', () => compiler.rspack && process.abort() ); }
		} )() );`;
		const project = create( { ...FILES, 'webpack.config.js': configWith( crash ) } );
		expect( ( await serve( project ) ).output() ).toMatch(
			/Using webpack, because Rspack crashed on this project[^]*webpack 5/
		);
	} );

	test( 'the handle tells when it is ready, restarts and stops', async () => {
		const { DevServerHandle } = createRequire( import.meta.url )(
			'../../dist/src/cli/start/handle.js'
		);
		vi.stubEnv( 'NODE_ENV', 'development' );
		onTestFinished( () => void vi.unstubAllEnvs() );
		const project = create( FILES );
		const port = await freePort();
		const handle = new DevServerHandle( project.dir, [ `--port=${ port }` ] );
		onTestFinished( () => handle.stop() );
		const address = built( project, 'block-refresh/server.json' );

		await handle.ready;
		expect( project.read( 'build/card/index.js' ) ).toContain( 'Word 1' );
		const { token } = JSON.parse( address() );
		await handle.restart();
		await eventually( address ).toMatch( new RegExp( `"token":"(?!${ token })` ) );
		await handle.stop();
		expect( [ await handle.ended, address() ] ).toEqual( [ 0, '' ] );
		expect( await freePort( port ) ).toBe( port );
	} );
} );

test( 'hot updates stay while a page needs them, and a release has nothing of ours', async () => {
	const project = create( { ...VIEW_MODULE, 'package.json': { name: 'acme' } } );
	let server = await serve( project, [ '--experimental-modules' ] );
	const manifests = () =>
		Object.keys( readFolder( project.path( 'build' ) ) ).filter( ( file ) =>
			file.endsWith( '.hot-update.json' )
		);
	async function save() {
		const text = bump( project, 'src/card/index.js', '>card ' ).slice( 1 );
		await eventually( built( project, 'card/index.js' ) ).toContain( `"${ text }"` );
	}

	// A page that says which build it has, and then takes no update, as in a frozen tab.
	async function openFrozenPage() {
		const origin = 'http://localhost';
		const page = new WebSocket( `ws://localhost:${ server.port }/ws`, { origin } );
		const hash = await new Promise( ( resolve ) =>
			page.on(
				'message',
				( text ) => /"hash"/.test( text ) && resolve( JSON.parse( text ).data )
			)
		);
		const own = /\.h = .*?"(\w+)"/.exec(
			project.read( 'build/block-refresh/runtime.js' )
		)[ 1 ];
		expect( hash ).toContain( own );
		page.send( JSON.stringify( { event: 'block-refresh', data: { hash: own } } ) );
		return [ page, `block-refresh/updates/block-refresh/runtime.${ own }.hot-update.json` ];
	}
	const [ page, needed ] = await openFrozenPage();
	for ( let count = 0; count < 14; count++ ) {
		await save();
	}
	await eventually( () => manifests().length ).toBeGreaterThanOrEqual( 14 );
	expect( manifests() ).toContain( needed );

	page.close();
	await once( page, 'close' );
	await save();
	await eventually( manifests ).toHaveLength( 10 );

	// A page that is behind when the server stops can go on after a restart.
	const [ , next ] = await openFrozenPage();
	await save();
	await server.stop();
	expect( project.exists( 'build/block-refresh' ) ).toBe( false );
	server = await serve( project, [ '--experimental-modules' ] );
	expect( manifests() ).toContain( next );
	expect( project.read( 'build/block-refresh/.gitignore' ) ).toBe( '*\n' );

	const build = () => project.run( wpScripts( 'build', '--experimental-modules' ) );
	async function zip() {
		await project.run( wpScripts( 'plugin-zip' ) );
		const entries = new AdmZip( project.path( 'acme.zip' ) ).getEntries();
		return Object.fromEntries(
			entries.map( ( it ) => [ it.entryName, String( it.getData() ) ] )
		);
	}
	await build();
	await server.waitFor( /has overwritten build/ );
	const whileRunning = await zip();
	await save();
	await server.stop();
	await build();
	const afterStart = await zip();
	const files = readFolder( project.path( 'build' ) );

	project.write( { build: null } );
	await build();
	const clean = await zip();
	expect( afterStart ).toEqual( clean );
	expect( Object.keys( whileRunning ) ).toEqual( Object.keys( clean ) );
	expect( files ).toEqual( readFolder( project.path( 'build' ) ) );
}, 120_000 );

test( "a deleted block's files go, unless someone else has written them since", async () => {
	const project = create( {
		...plainBlock( 'a-first' ),
		...plainBlock( 'note' ),
		...VIEW_MODULE,
	} );
	// With this flag wp-scripts does not clean the folder, so files of the user's can live there.
	let server = await serve( project, [ '--experimental-modules' ] );
	const inFolder = ( name ) => Object.keys( readFolder( project.path( `build/${ name }` ) ) );
	project.write( { 'build/a-first/index.asset.php': '<?php // By hand', 'src/a-first': null } );
	await eventually( () => inFolder( 'a-first' ) ).toEqual( [ 'index.asset.php' ] );
	await server.stop();
	// That block's script was to keep the runtime.
	expect( project.read( 'build/note/index.js' ) ).toContain( '"../card/index.js"' );
	expect( project.read( 'build/card/index.js' ) ).toMatch( /\n\/\/ block-refresh-\w+ keeps / );

	project.write( {
		'build/note/index.js': 'window.byHand = 1;',
		'src/note': null,
		'src/card': null,
		...plainBlock( 'other' ),
	} );
	server = await serve( project, [ '--experimental-modules' ] );
	expect( inFolder( 'note' ) ).toEqual( [ 'index.js' ] );
	expect( project.exists( 'build/card' ) ).toBe( false );
	await server.stop();

	// Without it, each build empties the folder, so this is what a production build has left.
	project.write( {
		'build/other/block.json': { name: 'acme/other' },
		'src/other': null,
		...plainBlock( 'card' ),
	} );
	await serve( project );
	expect( project.exists( 'build/other' ) ).toBe( false );
} );

test( 'DEBUG logs the decisions and the time of each stage', async () => {
	const project = create( { 'plugin.php': '<?php' } );
	const server = await serve( project, [], { env: { DEBUG: 'wp-block-refresh' } } );
	const origin = 'http://localhost';
	const page = new WebSocket( `ws://localhost:${ server.port }/ws`, { origin } );
	onTestFinished( () => page.close() );
	await server.waitFor( /:pages Page 1 connected/ );
	bump( project, 'src/card/index.js', '>card ' );
	await server.waitFor(
		/:save The bundler builds again for .*index\.js[^]*:time .*modules \d+ ms/
	);
	project.write( { 'plugin.php': '<?php // Saved' } );
	await server.waitFor( /:save plugin\.php is a change[^]*:pages Page 1 is told of plugin\.php/ );
	expect( server.output() ).toMatch(
		/:config .*"bundler":"rspack"[^]*:config Loading .*webpack\.config\.js[^]*:watch Watching/
	);
} );
