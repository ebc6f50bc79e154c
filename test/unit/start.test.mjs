// `wp-block-refresh start` at the terminal: which bundler it picks, what it prints, and how it ends.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { describe, expect, onTestFinished, test } from 'vitest';
import { plainBlock, WEBPACK_CONFIG } from '../browser/webpack/projects.mjs';
import { eventually } from '../support/eventually.mjs';
import { outside, readFolder } from '../support/folders.mjs';
import { createProject, freePort, start, startCommand } from '../support/index.mjs';

const READY = /with the config of wp-scripts/;

const config = ( changes ) => ( {
	'webpack.config.js': `
		const base = require( '@wordpress/scripts/config/webpack.config' );
		module.exports = { ...base, ${ changes } };`,
} );
const withPlugin = ( body ) =>
	config( `plugins: [ ...base.plugins, ( compiler ) => { ${ body } } ]` );
const OWN_PLUGIN = withPlugin(
	`compiler.hooks.compilation.tap( 'Own', ( { hooks } ) => hooks.optimizeChunks?.tap( 'Own', () => {} ) );`
);
const THROW = `() => { if ( compiler.rspack ) throw new Error( 'Only for webpack' ); }`;

function create( files, options ) {
	const project = createProject( { ...plainBlock( 'card' ), ...files }, options );
	onTestFinished( () => project.remove() );
	return project;
}

const serve = ( project, ...args ) =>
	project.startDevServer( {
		command: ( port ) => startCommand( project, ...args, '--port', String( port ) ),
		ready: READY,
	} );

async function refusal( project, args = [], env = {} ) {
	const { ended, output } = start( startCommand( project, ...args ), { cwd: project.dir, env } );
	expect( await ended ).toBe( 1 );
	return output().trim();
}

test( 'a project that lacks the package runs on Rspack, and only its build folder changes', async () => {
	const project = create( {}, { withPackage: false } );
	const before = readFolder( project.dir );
	const server = await serve( project );
	expect( server.output().split( '\n' ).filter( Boolean ) ).toEqual( [
		expect.stringMatching( /^ {2}wp-block-refresh [\d.]+ {2}ready in [\d.]+ s$/ ),
		'  1 block, built into build',
		expect.stringMatching(
			/^ {2}Rspack [\d.]+ and SWC, with the config of wp-scripts [\d.]+$/
		),
		'  Open or reload the editor or a page of your site, then save a file.',
	] );
	expect( project.read( 'build/card/index.js' ) ).toContain( 'createDisposer' );
	await server.stop();
	project.write( { build: null, node_modules: null } );
	expect( readFolder( project.dir ) ).toEqual( before );
} );

test( "it takes wp-scripts' flags, and a wrapped config", async () => {
	const project = create( {
		'webpack.config.js': WEBPACK_CONFIG,
		'blocks/note/block.json': { name: 'acme/note', editorScript: 'file:./index.js' },
		'blocks/note/index.js': 'console.log( "note" );',
		'blocks/note/helper.php': '<?php',
	} );
	await serve(
		project,
		'--source-path=blocks',
		'--output-path=dist',
		'--webpack-copy-php',
		'--blocks-manifest'
	);
	expect( Object.keys( readFolder( project.path( 'dist' ) ) ) ).toEqual(
		expect.arrayContaining( [ 'note/index.js', 'note/helper.php', 'blocks-manifest.php' ] )
	);
} );

describe( 'it never builds something else in silence', () => {
	test.each( [
		[
			'a plugin that does without a hook',
			OWN_PLUGIN,
			[],
			/webpack\.config\.js uses Compilation\.hooks\.optimizeChunks, which Rspack lacks/,
		],
		[
			'a plugin that does without a method of a chunk',
			withPlugin(
				`compiler.hooks.emit.tap( 'Own', ( { chunks } ) => chunks.forEach( ( it ) => it.hasAsyncChunks?.() ) );`
			),
			[],
			/uses Chunk\.hasAsyncChunks/,
		],
		[
			"a plugin that applies one of webpack's",
			withPlugin(
				`new ( require( 'webpack/lib/ExternalsPlugin' ) )( 'var', {} ).apply( compiler );`
			),
			[],
			/applies webpack's own ExternalsPlugin/,
		],
		[
			'a plugin that throws',
			withPlugin( `compiler.hooks.emit.tap( 'Own', ${ THROW } );` ),
			[],
			/a plugin fails on Rspack \(.*Only for webpack\)/,
		],
		[
			'a plugin that throws for a module',
			withPlugin(
				`compiler.hooks.normalModuleFactory.tap( 'Own', ( it ) => it.hooks.beforeResolve.tap( 'Own', ${ THROW } ) );`
			),
			[],
			/a plugin fails on Rspack \(.*Only for webpack\)/,
		],
		[ 'an unknown setting', config( 'snapshot: {}' ), [], /the config sets snapshot/ ],
		[ "a flag of webpack's", {}, [ '--no-cache' ], /only webpack's CLI knows --no-cache/ ],
	] )( '%s gets webpack', async ( _, files, args, cause ) => {
		const project = create( files );
		const output = ( await serve( project, ...args ) ).output();
		expect( output.match( /^Using webpack, because .*/gm ) ).toEqual( [
			expect.stringMatching( cause ),
		] );
		expect( output ).toMatch( /webpack 5[\d.]+, with the config/ );
		expect( project.read( 'build/card/index.js' ) ).toContain( 'createDisposer' );
	} );

	test( 'a plugin stays on Rspack until it needs webpack, even in a later build', async () => {
		const project = create(
			withPlugin(
				`compiler.hooks.emit.tap( 'Own', ( it ) => it.ownNote ?? ( compiler.modifiedFiles?.size && it.moduleGraph.getDepth ) );`
			)
		);
		const server = await serve( project );
		expect( server.output() ).toMatch( /Rspack [\d.]+ and SWC/ );
		project.edit( 'src/card/index.js', '</p>', 'Edited</p>' );
		await server.waitFor( /Using webpack, because .*ModuleGraph\.getDepth[^]*webpack 5/ );
		expect( project.read( 'build/card/index.js' ) ).toContain( 'Edited' );
	} );

	test( 'a machine with no Rspack binary gets webpack', async () => {
		const project = create( {
			'node_modules/no-binary.js': `process.dlopen = () => { throw new Error( 'Not for this machine' ); };`,
		} );
		const [ node, ...args ] = startCommand( project );
		const server = await project.startDevServer( {
			command: ( port ) => [ node, '-r', 'no-binary', ...args, '--port', String( port ) ],
			ready: READY,
		} );
		expect( server.output() ).toMatch(
			/Using webpack, because Rspack's binary for \w+-\w+ is not installed/
		);
	} );

	test( '--bundler overrides the choice', async () => {
		const project = create( OWN_PLUGIN );
		const forced = await serve( project, '--bundler', 'rspack' );
		expect( forced.output() ).toMatch( /may differ from webpack's[^]*Rspack [\d.]+ and SWC/ );
		await forced.stop();
		const output = ( await serve( project, '--bundler=webpack' ) ).output();
		expect( output ).toMatch( /webpack 5[\d.]+, with the config/ );
		expect( output.match( /.*because/g ) ).toEqual( [
			'[block-refresh] Builds take longer, because',
		] );
	} );
} );

test( 'a build error names the file and the line, with a code frame', async () => {
	const project = create( { 'src/card/look.scss': 'a { color: red; }' } );
	project.edit( 'src/card/index.js', 'import', "import './look.scss'; import" );
	const server = await serve( project );

	project.write( { 'src/card/look.scss': '\na { color: $missing; }' } );
	await server.waitFor(
		/Undefined variable[^]*2 │ a \{ color: \$missing[^]*src\/card\/look\.scss 2:12/
	);
	project.write( { 'src/card/look.scss': 'a { color: blue; }' } );
	await server.waitFor( /The build works again/ );

	project.edit( 'src/card/index.js', '</p>', '</b>' );
	await server.waitFor( /Error in src\/card\/index\.js[^]* 4 │.*registerBlockType/ );
	expect( server.output() ).not.toMatch( /^\s+at .*\d\)?$/m );
} );

test.each( [
	[ 'Rspack', {} ],
	[ 'webpack', OWN_PLUGIN ],
] )( 'Ctrl-C on %s leaves no process, no port and no address file', async ( _, files ) => {
	const project = create( files );
	const port = await freePort();
	const [ node, ...args ] = startCommand( project, '--port', String( port ) );
	const env = { ...process.env, NODE_ENV: 'development' };
	// A terminal sends the signal to the whole group of processes.
	const child = spawn( node, args, { cwd: project.dir, env, detached: true, stdio: 'ignore' } );
	const signal = ( name ) => {
		try {
			return process.kill( -child.pid, name );
		} catch {
			return false;
		}
	};
	onTestFinished( () => void signal( 'SIGKILL' ) );
	await eventually( () => project.exists( 'build/card/index.js' ) ).toBe( true );
	await eventually( () => project.exists( 'build/block-refresh/server.json' ) ).toBe( true );

	signal( 'SIGINT' );
	await once( child, 'exit' );
	await eventually( () => signal( 0 ) ).toBe( false );
	expect( await freePort( port ) ).toBe( port );
	expect( project.exists( 'build/block-refresh/server.json' ) ).toBe( false );
} );

test( '--help lists the flags', async () => {
	const project = create();
	expect( await project.run( startCommand( project, '--help' ) ) ).toMatch(
		/--bundler[^]*--port[^]*--experimental-modules/
	);
} );

test( 'what it cannot run is refused in one line', async () => {
	const project = create();
	expect( await refusal( project, [ '--bundler', 'vite' ] ) ).toMatch(
		/^.*--bundler takes "rspack" or "webpack"\.$/
	);
	expect( await refusal( project, [ '--config', 'none.js' ] ) ).toMatch( /^.*none\.js.*$/ );
	expect( await refusal( project, [], { NODE_ENV: 'production' } ) ).toMatch(
		/^.*run wp-scripts build\.$/
	);

	const bare = create( {}, { parent: outside } );
	expect( await refusal( bare ) ).toMatch( /^.*Found no @wordpress\/scripts.*$/ );
	bare.write( { 'node_modules/@wordpress/scripts/package.json': { version: '23.7.2' } } );
	expect( await refusal( bare ) ).toMatch( /^.*23\.7\.2.*24.*$/ );
} );
