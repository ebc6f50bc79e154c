// Our commands on Node for Windows, under Wine. It is one file, so that Wine starts once and runs one
// project at a time. Every path has spaces and accents, and every file has CRLF line endings.
//
// The shared scenarios write their files from Linux, and `onWindows` writes from a Windows process.
// Either way Wine learns of the change from inotify, and hands it to Node's recursive watcher. So the
// order and the number of events are Wine's, and may not be those of NTFS.
import fs from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { eventually } from '../../support/eventually.mjs';
import embedded from '../../support/embedded.mjs';
import { outside, readFolder, remove, root, tools } from '../../support/folders.mjs';
import {
	comeBackTo,
	createProject,
	launchBrowser,
	start as startProcess,
	startCommand,
	startSite,
	wpScripts,
} from '../../support/index.mjs';
import { startWine, windowsPath } from '../../support/wine/index.mjs';
import { provideWordPress } from '../../support/wordpress/site.mjs';
import { openConnected, valueOf } from '../any-file/page.mjs';
import { blockScenarios } from '../blocks/index.mjs';
import { start } from '../blocks/start.mjs';
import { themeScenarios } from '../theme/scenarios.mjs';
import { plainBlock, WEBPACK_CONFIG } from '../webpack/projects.mjs';

const { EVERYTHING } = process.env;
const PROJECT = { parent: path.join( tools, '.tmp', "Zoë's Local Sites (1)" ), eol: '\r\n' };

let wine;
beforeAll( async () => {
	wine = await startWine();
} );
afterAll( async () => {
	await wine?.stop();
	remove( PROJECT.parent );
} );

const startOn = ( project, options ) => ( port ) =>
	wine.command( startCommand( project, '--port', String( port ) ), options );
const startDevServer = ( project, site ) =>
	start.startDevServer( project, site, { command: startOn( project ) } );
const init = ( project, ...flags ) =>
	project.run( wine.command( [ ...startCommand( project ).slice( 0, -1 ), 'init', ...flags ] ) );

/** Code for Node on Windows, which has `fs` and can `load` a module of the package's `src`. */
const script = ( code ) =>
	wine.command( [
		process.execPath,
		'-e',
		`const load = ( name ) => require( process.argv[ 1 ] + '/' + name ); ${ code }`,
		path.join( root, 'dist', 'src' ),
	] );
const onWindows = ( project, code, options ) => project.run( script( code ), options );

/** Has another program hold a file open, until `stop()`. With `isExclusive` nobody else may open it. */
async function hold( project, file, { isExclusive } = {} ) {
	const flags = isExclusive ? 0x10000000 : 0;
	const code = `fs.openSync( '${ file }', ${ flags } ); console.log( 'Held' ); setInterval( () => {}, 1000 );`;
	const holder = startProcess( script( code ), { cwd: project.dir } );
	onTestFinished( holder.stop );
	await holder.waitFor( /Held/ );
	return holder;
}

describe( 'a theme with no build', () => {
	let theme, site, browser, server, home;

	const serve = async ( options ) =>
		( server = await theme.startDevServer( {
			command: startOn( theme, options ),
			env: { WINEPATH: windowsPath( theme.path( '.bin' ) ) },
		} ) );

	beforeEach( ( { onTestFailed } ) =>
		onTestFailed( () => console.log( server?.output(), home?.logged( /./ ), site.log() ) )
	);

	beforeAll( async () => {
		theme = createProject(
			{
				'package.json': null,
				'style.css': '/*\nTheme Name: Crème\n*/\n',
				'functions.php': `<?php
add_action( 'wp_enqueue_scripts', function () {
	wp_enqueue_style( 'deep', get_theme_file_uri( 'css/très bas/été.css' ), array(), '1' );
} );
`,
				'index.php': `<!doctype html>
<html><head><meta charset="utf-8"><?php wp_head(); ?></head><body>
<h1>Title 0</h1>
<?php foreach ( glob( __DIR__ . '/views/*/*.txt' ) as $file ) {
	echo '<p>', basename( $file ), ': ', file_get_contents( $file ), '</p>';
} wp_footer(); ?>
</body></html>
`,
				// Herd's `php` is a batch file. This one answers as PHP would for a file with a fault.
				'.bin/php.bat': `@if not exist broken.php exit /b 0
@echo Parse error: syntax error in Standard input code on line 1
@exit /b 255
`,
				'css/très bas/été.css': ':root {\n--deep: 0;\n}\n',
			},
			{ ...PROJECT, parent: outside, name: 'thème à moi', withPackage: false }
		);
		[ browser, site ] = await Promise.all( [
			launchBrowser(),
			startSite( { themes: [ theme.dir ] } ),
		] );
	} );

	afterAll( async () => {
		await browser?.close();
		await theme?.remove();
		await site?.stop();
	} );

	test( 'init adds its line, with the line endings of the file', async () => {
		await init( theme );
		expect( theme.read( 'functions.php' ) ).toContain( '/block-refresh/connect.php' );
		expect( theme.read( 'functions.php' ) ).not.toMatch( /(?<!\r)\n/ );
	} );

	test( 'one recursive watch hears of files at any depth, and in new folders', async () => {
		await serve();
		home = await openConnected( browser, `${ site.url }/` );
		theme.edit( 'css/très bas/été.css', '0', '1' );
		await eventually( valueOf( home.root, '--deep' ) ).toBe( '1' );
		await server.waitFor( /Swapped the stylesheet css\/très bas\/été\.css/ );
		theme.edit( 'index.php', 'Title 0', 'Title 1' );
		await eventually( home.text ).toContain( 'Title 1' );
		for ( const text of [ 'added', 'changed' ] ) {
			theme.write( { 'views/new/card.txt': text } );
			await eventually( home.text ).toContain( `card.txt: ${ text }` );
		}
		expect( home.reloads() ).toBe( 0 );
		expect( server.output() ).not.toContain( 'polled' );
	} );

	test.runIf( EVERYTHING )( 'a php that is a batch file is asked about saved PHP', async () => {
		theme.write( { 'broken.php': '<?php if (' } );
		await server.waitFor( /broken\.php does not parse with this machine's PHP, at line 1/ );
		theme.write( { 'broken.php': null } );
	} );

	test( 'Ctrl+C leaves no file, and the next start catches the page up', async () => {
		await server.stop();
		expect( await server.ended ).toBe( 0 );
		expect( theme.exists( 'block-refresh' ) ).toBe( false );
		theme.edit( 'css/très bas/été.css', '1', '2' );
		await serve( { stopBy: 'kill' } );
		await comeBackTo( home );
		await eventually( valueOf( home.root, '--deep' ) ).toBe( '2' );
		expect( home.reloads() ).toBe( 0 );
	} );

	test( 'a kill leaves no worker behind', async () => {
		await server.stop();
		expect( await server.ended ).toBe( 137 );
		await expect( fetch( `http://localhost:${ server.port }` ) ).rejects.toThrow();
	} );
} );

describe.runIf( EVERYTHING )( 'a plugin', () => {
	const CONFIG = "module.exports = require( '@wordpress/scripts/config/webpack.config' );\n";
	let plugin, server;

	const built = ( file ) => () => readFolder( plugin.path( 'build' ) )[ file ] ?? '';
	/** As JetBrains' IDEs save: by a rename over the file. */
	const save = ( word ) =>
		onWindows(
			plugin,
			`fs.writeFileSync( 'word.tmp', 'window.word = "${ word }";' );
			fs.renameSync( 'word.tmp', 'src/card/word.js' );`
		);
	async function serve( options ) {
		server = await plugin.startDevServer( {
			// VS Code's terminal has the drive in lower case, and a user may type the rest so.
			command: ( port ) => {
				const [ node, ...args ] = startCommand( plugin, '--port', String( port ) );
				return wine.command( [ node, '-r', 'lower-case', ...args ], options );
			},
		} );
		expect( server.output() ).toMatch( /Rspack [\d.]+ and SWC/ );
	}

	beforeEach( ( { onTestFailed } ) => onTestFailed( () => console.log( server?.output() ) ) );

	beforeAll( () => {
		plugin = createProject(
			{
				...plainBlock( 'note' ),
				...plainBlock( 'card' ),
				...plainBlock( 'list' ),
				'build/LIST/notes.txt': 'From before the block was renamed.',
				'src/card/index.js': "import './Word';\nimport './style.scss';\n",
				'src/card/word.js': 'window.word = "First";\n',
				'src/card/style.scss': 'a {\ntop: 0;\n}\n',
				'plugin.php': '<?php\n/* Plugin Name: Acme */\n',
				'package.json': {
					name: 'acme',
					scripts: { start: 'wp-scripts start --blocks-manifest' },
					devDependencies: { '@wordpress/scripts': '*' },
				},
				'node_modules/lower-case.js':
					'process.send || process.chdir( process.cwd().toLowerCase() );',
			},
			{ ...PROJECT, name: 'Extension' }
		);
	} );
	afterAll( () => plugin?.remove() );

	test( 'init adds its script and its line, with the line endings of each file', async () => {
		await init( plugin );
		expect( plugin.read( 'package.json' ) ).toContain( '"wp-block-refresh start' );
		expect( plugin.read( 'plugin.php' ) ).toContain( '/block-refresh/connect.php' );
		expect( plugin.read( 'package.json' ) + plugin.read( 'plugin.php' ) ).not.toMatch(
			/(?<!\r)\n/
		);
	} );

	test( 'a file that is imported in another case is built, and is one save', async () => {
		await serve();
		expect( built( 'blocks-manifest.php' )() ).toContain( 'acme/card' );
		const from = server.output().length;
		await save( 'Second' );
		await eventually( built( 'card/index.js' ) ).toContain( 'Second' );
		// The watcher has got to the first file when it names the second.
		await onWindows( plugin, "fs.writeFileSync( 'last.txt', '1' );" );
		await server.waitFor( /last\.txt/ );
		expect(
			server
				.output()
				.slice( from )
				.match( /\S*word\.js/gi )
		).toEqual( [ expect.stringContaining( 'src/card/Word.js' ) ] );
	} );

	test( 'what is built into a folder that the disk spells otherwise is no save', () => {
		expect( built( 'LIST/block.json' )() ).toContain( 'acme/list' );
		expect( server.output() ).not.toContain( 'LIST' );
	} );

	test( 'a built file that PHP has open is written, and a locked one once it is free', async () => {
		const reader = await hold( plugin, 'build/card/index.js' );
		await save( 'Third' );
		await eventually( built( 'card/index.js' ) ).toContain( 'Third' );
		await reader.stop();
		expect( server.output() ).not.toContain( 'Cannot write' );

		const scanner = await hold( plugin, 'build/card/index.js', { isExclusive: true } );
		await save( 'Fourth' );
		await server.waitFor(
			/Cannot write build\/card\/index\.js .* Close the program that has it/
		);
		await scanner.stop();
		await server.waitFor( /Writing works again/ );
		expect( built( 'card/index.js' )() ).toContain( 'Fourth' );
	} );

	test( 'a block whose folder changes only in case stays in the build', async () => {
		await onWindows(
			plugin,
			"fs.renameSync( 'src/note', 'src/moved' ); fs.renameSync( 'src/moved', 'src/Note' );"
		);
		await eventually( built( 'Note/index.js' ) ).toContain( 'acme/note' );
		await eventually( built( 'Note/block.json' ) ).toContain( 'acme/note' );
		plugin.edit( 'src/Note/index.js', 'note 1', 'note 2' );
		await eventually( built( 'Note/index.js' ) ).toContain( 'note 2' );
	} );

	test( 'a new config restarts the worker, and Ctrl+C tidies up around a locked file', async () => {
		const from = server.output().length;
		plugin.write( { 'webpack.config.js': CONFIG } );
		await server.waitFor( /webpack\.config\.js changed[^]*Rspack [\d.]+ and SWC/, { from } );
		await save( 'Fifth' );
		await eventually( built( 'card/index.js' ) ).toContain( 'Fifth' );

		await hold( plugin, 'build/block-refresh/opcache.php', { isExclusive: true } );
		await server.stop();
		expect( await server.ended ).toBe( 0 );
		expect( plugin.exists( 'block-refresh' ) ).toBe( false );
		expect( fs.readdirSync( plugin.path( 'build/block-refresh' ) ) ).toEqual( [
			'opcache.php',
		] );
	} );

	test( 'a start after a kill works, and a crash of Rspack gets webpack', async () => {
		await serve( { stopBy: 'kill' } );
		await server.stop();
		await serve();
		const from = server.output().length;
		plugin.write( {
			'webpack.config.js': `${ CONFIG }module.exports.plugins.push( ( compiler ) =>
				compiler.hooks.make.tap( 'Test', () => compiler.rspack && process.abort() ) );`,
		} );
		await server.waitFor( /Using webpack, because Rspack crashed[^]*webpack 5/, { from } );
		await save( 'Sixth' );
		await eventually( built( 'card/index.js' ) ).toContain( 'Sixth' );
	} );
} );

describe( 'the parts', () => {
	function create( files ) {
		const folder = createProject( files, { ...PROJECT, withPackage: false } );
		onTestFinished( folder.remove );
		return folder;
	}

	test( 'the watcher keeps one spelling of each file, through renames and removals', async () => {
		const folder = create( { 'Parts/deep/a.html': '', 'B.php': '' } );
		const code = `new ( load( 'server/watch/tree' ).FileTree )( [ process.cwd() ], {
			onChanges: ( all ) => all.forEach( ( it ) => console.log( it.kind, path.relative( '.', it.file ) ) ),
		} ).whenIdle().then( () => console.log( 'Watching' ) );
		setInterval( () => {}, 1000 );`;
		const watcher = startProcess( script( code ), { cwd: folder.dir } );
		onTestFinished( watcher.stop );
		await watcher.waitFor( /Watching\n/ );
		async function expectReports( change, ...reports ) {
			const from = watcher.output().length;
			await change();
			await eventually( () =>
				watcher.output().slice( from ).replaceAll( '\\', '/' ).split( '\n' ).sort()
			).toEqual( [ '', ...reports ].sort() );
		}
		const rename = ( from, to ) => () =>
			fs.renameSync( folder.path( from ), folder.path( to ) );

		await expectReports( rename( 'B.php', 'b.php' ), 'removed B.php', 'added b.php' );
		await expectReports(
			rename( 'Parts', 'parts' ),
			'removed Parts/deep/a.html',
			'added parts/deep/a.html'
		);
		await expectReports(
			() => folder.write( { 'parts/deep/a.html': '1' } ),
			'changed parts/deep/a.html'
		);
		await expectReports(
			() => onWindows( folder, "fs.rmSync( 'parts', { recursive: true } );" ),
			'removed parts/deep/a.html'
		);
		await expectReports(
			() => folder.write( { 'parts/deep/a.html': '' } ),
			'added parts/deep/a.html'
		);
	} );

	test( 'migrate waits for a file that another program has open', async () => {
		const folder = create( { 'a.html': 'old' } );
		const reader = await hold( folder, 'a.html' );
		const code = "load( 'cli/migrate/files' ).replaceFile( 'a.html', Buffer.from( 'new' ) );";
		const replacing = onWindows( folder, code );
		await eventually( () => folder.exists( '.a.html.migrating' ) ).toBe( true );
		await reader.stop();
		await replacing;
		expect( folder.read( 'a.html' ) ).toBe( 'new' );
	} );

	test( 'check finds Edge where Windows has it, and a program on the PATH first', async () => {
		const EDGE = 'Microsoft/Edge/Application/msedge.exe';
		const folder = create( { [ `x86/${ EDGE }` ]: '', 'bin/chrome-headless-shell.exe': '' } );
		const found = await onWindows(
			folder,
			`const { findBrowser } = load( 'cli/embedded/browser' );
			process.env[ 'ProgramFiles(x86)' ] = 'x86';
			console.log( findBrowser() );
			process.env.Path += ';bin';
			console.log( findBrowser() );`
		);
		expect( found.replaceAll( '\\', '/' ) ).toBe(
			`x86/${ EDGE }\nbin/chrome-headless-shell.exe\n`
		);
	} );

	test.runIf( EVERYTHING )(
		"check's WordPress runs a plugin, with PHP as WebAssembly",
		async () => {
			const folder = create( {
				'plugin/acme.php': '<?php /* Plugin Name: Acme */ define( "ACME", "Active" );',
			} );
			const paths = [ await provideWordPress(), await embedded.provideTools() ].map(
				windowsPath
			);
			const code = `const embedded = load( 'cli/embedded' );
				const [ template, tools ] = ${ JSON.stringify( paths ) };
				const links = { 'wp-content/plugins/acme': path.resolve( 'plugin' ) };
				embedded
					.startSite( template, path.resolve( 'site' ), { servePhp: embedded.wasmPhp( tools ), links } )
					.then( ( { url } ) => console.log( url ) );`;
			const server = startProcess( script( code ), { cwd: folder.dir } );
			onTestFinished( server.stop );
			await server.waitFor( /^http:.*\n/ );
			// Under Wine 8, Node's own requests to loopback fail, so this one comes from Linux.
			folder.write( {
				'site/ask.php': `<?php require 'wp-load.php';
					require_once 'wp-admin/includes/plugin.php';
					activate_plugin( 'acme/acme.php' );
					echo ACME, ': ', get_option( 'active_plugins' )[0];`,
			} );
			const response = await fetch( `${ server.output().trim() }/ask.php` );
			expect( await response.text() ).toBe( 'Active: acme/acme.php' );
		}
	);
} );

describe( 'blocks', () =>
	blockScenarios(
		{ ...start, startDevServer, project: { ...PROJECT, name: 'mes blocs é' } },
		{ only: EVERYTHING ? undefined : [ 'edit', 'json' ] }
	) );

describe.runIf( EVERYTHING )( 'a theme with assets.json', () =>
	themeScenarios( {
		files: { 'webpack.config.js': WEBPACK_CONFIG },
		project: PROJECT,
		build: ( project ) => project.run( wine.command( wpScripts( 'build' ) ) ),
		startDevServer,
	} )
);
