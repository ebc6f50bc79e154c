// A page in jsdom with the real @wordpress packages as its globals.
import { fileURLToPath } from 'node:url';
import vm from 'node:vm';
import { buildSync } from 'esbuild';
import { JSDOM, ResourceLoader, VirtualConsole } from 'jsdom';

const GLOBALS = `
	window.ReactRefreshRuntime = require( 'react-refresh/runtime' );
	ReactRefreshRuntime.injectIntoGlobalHook( window );
	window.React = require( 'react' );
	window.wp = {
		blocks: require( '@wordpress/blocks' ),
		data: require( '@wordpress/data' ),
		domReady: require( '@wordpress/dom-ready' ).default,
		element: require( '@wordpress/element' ),
		hooks: require( '@wordpress/hooks' ),
		plugins: require( '@wordpress/plugins' ),
		richText: require( '@wordpress/rich-text' ),
	};`;

const wordpress = new vm.Script(
	buildSync( {
		stdin: { contents: GLOBALS, resolveDir: fileURLToPath( new URL( '.', import.meta.url ) ) },
		bundle: true,
		write: false,
		define: { 'process.env.NODE_ENV': '"development"', 'globalThis.SCRIPT_DEBUG': 'true' },
		logLevel: 'error',
	} ).outputFiles[ 0 ].text
);

/**
 * Loads the builds' scripts in order while the document is loading. `before` and `after` are the
 * code of other scripts on the page. `globals` are the scripts that provide `wp`.
 */
export async function loadPage(
	builds,
	{ before = '', after = '', storage = {}, globals = [ wordpress ] } = {}
) {
	const read = ( url ) => {
		const [ , name, file ] = new URL( url, 'http://localhost' ).pathname.split( '/' );
		const { project } = builds.find( ( build ) => build.name === name );
		return project.exists( `build/${ file }` ) ? project.read( `build/${ file }` ) : undefined;
	};
	const resources = new ResourceLoader();
	const download = async ( url ) => Buffer.from( read( url ) );
	resources.fetch = ( url ) => Object.assign( download( url ), { abort() {} } );

	const page = { lines: [], reloads: 0 };
	const virtualConsole = new VirtualConsole();
	for ( const level of [ 'info', 'warn', 'error' ] ) {
		virtualConsole.on( level, ( ...args ) => page.lines.push( args.join( ' ' ) ) );
	}
	virtualConsole.on( 'jsdomError', ( error ) => {
		// This is how jsdom answers location.reload().
		if ( /not implemented: navigation/i.test( error.message ) ) {
			page.reloads++;
		} else {
			page.lines.push( `Uncaught ${ error.detail?.stack ?? error.stack }` );
		}
	} );

	const dom = new JSDOM( '<body><div id="root"></div>', {
		url: 'http://localhost/',
		runScripts: 'dangerously',
		pretendToBeVisual: true,
		resources,
		virtualConsole,
	} );
	const { window } = dom;
	const run = ( code ) => vm.runInContext( code, dom.getInternalVMContext() );
	Object.assign( window, {
		checkForUpdate: {},
		Response,
		structuredClone,
		TextDecoder,
		TextEncoder,
		matchMedia: () => ( { matches: false, addEventListener() {}, addListener() {} } ),
		async fetch( url ) {
			// A page asks for itself before it reloads, and for the home page to see if the site is down.
			if ( url === window.location.href || url === '/' ) {
				return {
					status: 200,
					url,
					headers: new Headers(),
					text: async () => '<html></html>',
					clone: () => ( { arrayBuffer() {} } ),
				};
			}
			return new Response( read( url ), { status: read( url ) ? 200 : 404 } );
		},
	} );
	Object.assign( window.sessionStorage, storage );

	// Jsdom's own load events come too early for scripts that are separate tasks.
	await new Promise( ( resolve ) => window.addEventListener( 'load', resolve ) );
	let readyState = 'loading';
	Object.defineProperty( window.document, 'readyState', { get: () => readyState } );
	globals.forEach( ( script ) => script.runInContext( dom.getInternalVMContext() ) );
	for ( const code of [ before, ...builds.flatMap( ( it ) => it.scripts ).map( read ), after ] ) {
		try {
			run( code );
		} catch ( error ) {
			page.lines.push( `Uncaught ${ error.stack }` );
		}
		await Promise.resolve();
	}
	readyState = 'complete';
	window.document.dispatchEvent( new window.Event( 'DOMContentLoaded', { bubbles: true } ) );

	/** Lets the page's zero-delay timers and its promises run. */
	const settle = () => new Promise( ( resolve ) => window.setTimeout( resolve, 2 ) );
	await settle();

	return Object.assign( page, {
		window,
		wp: window.wp,
		settle,
		run,
		async update( build = builds[ 0 ] ) {
			const updated = await window.checkForUpdate[ `/${ build.name }/` ]( build.hash );
			await settle();
			return updated;
		},
		close: () => window.close(),
	} );
}
