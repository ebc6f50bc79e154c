// Under any `devtool`, and whatever the config calls sources and updates, a page gets its update
// before the build has ended, with a source map that leads to the right line.
import { SourceMap } from 'node:module';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { eventually } from '../support/eventually.mjs';
import { applyFilters } from '../support/filters.mjs';
import {
	BLOCKS_PLUGIN,
	createProject,
	launchBrowser,
	openTab,
	startCommand,
} from '../support/index.mjs';
import { siteFor } from './parity/observe.mjs';

const INDEX = `import { addFilter } from '@wordpress/hooks';
import './style.scss';
import data from './data.json';

// The compiler drops this line.
addFilter( 'acme.word', 'acme/word', () => 'word one' + data );
`;
const LINE = 5;
const WITH_NAMESPACE = /^webpack:\/\/block-refresh-\w+\/\.\/src\/index\.js$/;
const styleNamed = ( name ) =>
	`plugins: base.plugins.map( ( it ) => /^MiniCss/.test( it.constructor.name ) ? new it.constructor( ${ name } ) : it )`;

/** A `devtool`, more settings, and the name that the source has in its map. */
const CASES = [
	[
		'inline-source-map',
		'plugins: [ ...base.plugins, new webpack.BannerPlugin( "Acme" ) ]',
		WITH_NAMESPACE,
	],
	[
		'cheap-module-source-map',
		`output: { ...base.output, devtoolModuleFilenameTemplate: 'acme://[resource-path]', hotUpdateMainFilename: 'hot.json' }`,
		/^acme:\/\/\.\/src\/index\.js$/,
	],
	[
		'nosources-source-map',
		`output: { ...base.output, devtoolModuleFilenameTemplate: ( it ) => 'file://' + it.absoluteResourcePath }`,
		/^file:\/\/.+src.index\.js$/,
	],
	[ 'eval-source-map', styleNamed( `{ filename: '[name].[fullhash].css' }` ), /src\/index\.js/ ],
	[ 'hidden-source-map', '' ],
];

let browser, project, site;
beforeAll( async () => {
	project = createProject( {
		'plugin.php': BLOCKS_PLUGIN.replace( '/*/', '/' ),
		'src/block.json': { name: 'acme/card', editorScript: 'file:./index.js' },
		'src/style.scss': 'a { top: 0; }',
	} );
	[ browser, site ] = await Promise.all( [ launchBrowser(), siteFor( project ) ] );
} );
afterAll( () => Promise.all( [ browser?.close(), site?.stop(), project?.remove() ] ) );

async function serve( bundler, settings ) {
	project.write( {
		'src/index.js': INDEX,
		'src/data.json': '"."',
		'webpack.config.js': `const base = require( '@wordpress/scripts/config/webpack.config' );
			const webpack = require( 'webpack' );
			module.exports = { ...base, ${ settings } };`,
	} );
	const server = await project.startDevServer( {
		command: ( port ) => startCommand( project, `--bundler=${ bundler }`, `--port=${ port }` ),
		env: { DEBUG: 'wp-block-refresh' },
	} );
	onTestFinished( server.stop );
	return server;
}

/** The page takes no early update until it has loaded and named its build. */
async function visit( prepare ) {
	const tab = await openTab( browser );
	onTestFinished( tab.close );
	const hashes = [];
	tab.page.on( 'websocket', ( socket ) =>
		socket.on( 'framesent', ( { payload } ) => hashes.push( JSON.parse( payload ).data.hash ) )
	);
	await prepare?.( tab.page );
	await tab.visit( site.url );
	await eventually( () => hashes.some( Boolean ) ).toBe( true );
	return tab;
}

const onWebpack = process.env.EVERYTHING ? CASES : CASES.slice( 0, 1 );

test.each( [
	...CASES.map( ( it ) => [ 'rspack', ...it ] ),
	...onWebpack.map( ( it ) => [ 'webpack', ...it ] ),
] )( 'on %s, with %s', async ( bundler, devtool, settings, source ) => {
	const server = await serve( bundler, `devtool: '${ devtool }', ${ settings }` );
	const tab = await visit();
	const devtools = await tab.page.context().newCDPSession( tab.page );
	await devtools.send( 'Debugger.enable' );
	const scripts = [];
	devtools.on( 'Debugger.scriptParsed', ( script ) => scripts.push( script ) );

	async function expectEarly( file, search, replacement, word ) {
		const from = server.output().length;
		project.edit( file, search, replacement );
		await eventually( () => applyFilters( tab.page, 'acme.word' ) ).toBe( word );
		await server.waitFor( /is sent before its build has ended[^]*The build:/, { from } );
	}
	await expectEarly( 'src/index.js', 'word one', 'word two', 'word two.' );

	const texts = await Promise.all(
		scripts.map( ( { scriptId } ) => devtools.send( 'Debugger.getScriptSource', { scriptId } ) )
	);
	// With `eval`, the module is a script of its own, which comes after the update.
	const index = texts.findLastIndex( ( it ) => it.scriptSource.includes( 'word two' ) );
	const { sourceMapURL } = scripts[ index ];
	if ( source ) {
		const payload = JSON.parse( atob( sourceMapURL.split( 'base64,' )[ 1 ] ) );
		const before = texts[ index ].scriptSource.split( 'word two' )[ 0 ].split( '\n' );
		const entry = new SourceMap( payload ).findEntry(
			before.length - 1,
			before.at( -1 ).length
		);
		expect( entry ).toMatchObject( {
			originalSource: expect.stringMatching( source ),
			originalLine: LINE,
		} );
		expect( 'sourcesContent' in payload ).toBe( ! devtool.includes( 'nosources' ) );
	} else {
		expect( sourceMapURL ).toBe( '' );
	}

	await expectEarly( 'src/data.json', '.', '!', 'word two!' );
	expect( tab.reloads() ).toBe( 0 );
	expect( server.output() ).not.toContain( 'Each save' );
} );

/** A policy that an element sets holds for the rest of the page's life. */
const forbidInlineScripts = ( page ) =>
	page.addInitScript( () =>
		addEventListener( 'load', () => {
			const policy = { httpEquiv: 'Content-Security-Policy', content: "script-src 'self'" };
			document.head.append( Object.assign( document.createElement( 'meta' ), policy ) );
		} )
	);
const hideAddress = ( page ) =>
	page.route( '**/server.json', ( it ) => it.fulfill( { status: 403 } ) );

test.each( [
	[ 'forbids inline scripts', '', forbidInlineScripts ],
	[ 'cannot read block-refresh/server.json', '', hideAddress ],
	[ '[fullhash]', styleNamed( `{ chunkFilename: '[name].[fullhash].css' }` ) ],
] )( 'a wait that cannot be avoided is explained once: %s', async ( cause, settings, prepare ) => {
	const lazy = `window.later = () => import( './later.css' );`;
	const server = await serve( 'rspack', settings );
	project.write( { 'src/later.css': 'b { top: 0; }', 'src/index.js': INDEX + lazy } );
	await server.waitFor( /\] Built src/ );
	const tab = await visit( prepare );
	for ( const word of [ 'word two', 'word three' ] ) {
		project.edit( 'src/index.js', /word \w+/, word );
		await eventually( () => applyFilters( tab.page, 'acme.word' ) ).toBe( `${ word }.` );
	}
	expect( server.output().match( /^\[block-refresh\] Each save waits.*/gm ) ).toEqual( [
		expect.stringContaining( cause ),
	] );
	expect( tab.reloads() ).toBe( 0 );
} );
