// WebKitGTK behind the part of Playwright's API that the scenarios use. Playwright drives only its
// own build of WebKit, which no package registry has. Any other method, option or event throws.
import { EventEmitter, once } from 'node:events';
import fs from 'node:fs';
import { vi } from 'vitest';
import { provideWebKit, startDriver } from './driver.mjs';
import { aim, find, insertText, isVisible, record } from './in-page.mjs';
import { refuse, REPORTS, startProxy } from './proxy.mjs';

const EVENTS = /^(request(finished|failed)?|response|console|pageerror|dialog|load)$/;
const KEYS = { Tab: 0xe004, Enter: 0xe007, Home: 0xe011, ArrowLeft: 0xe012, ArrowRight: 0xe014 };
/** JSON has no `undefined`. */
const NOTHING = '\0undefined';

function revive( value ) {
	if ( value && typeof value === 'object' ) {
		Object.keys( value ).forEach( ( key ) => ( value[ key ] = revive( value[ key ] ) ) );
	}
	return value === NOTHING ? undefined : value;
}

/** The code that calls `run` in the page. `subject` is code too. */
const call = ( run, arg, subject ) =>
	`( ${ run } )( ${ subject ? `${ subject },` : '' } ${ JSON.stringify( arg ) } )`;

/** As in Playwright, a locator's function runs in the frame of what it has found. */
const inFrame = ( read ) => `( found, arg ) =>
	( [ found ].flat()[ 0 ]?.ownerDocument.defaultView ?? window )
		.eval( ${ JSON.stringify( `( ${ read } )` ) } )( found, arg )`;

const textStep = ( by, text, { exact, ...rest } = {} ) => (
	refuse( rest ),
	{ by, exact, text: text instanceof RegExp ? [ text.source, text.flags ] : text }
 );

function matcherOf( pattern ) {
	if ( typeof pattern === 'function' ) {
		return pattern;
	}
	if ( ! /^\*\*\/[^*]+$/.test( pattern ) && ! URL.canParse( pattern ) ) {
		refuse( { [ `the pattern ${ pattern }` ]: true } );
	}
	return ( { href } ) => href.endsWith( pattern.replace( '**', '' ) );
}

async function newPage( { viewport, reducedMotion, ignoreHTTPSErrors, ...others } ) {
	refuse( others );
	const events = new EventEmitter();
	const scripts = [ call( record, REPORTS ) ];
	const timeouts = {};
	const cookies = [];
	let routes = [];
	let address = 'about:blank';
	let handles = 0;

	const proxy = await startProxy( {
		emit: ( ...event ) => events.emit( ...event ),
		script: () => scripts.join( ';\n' ),
		onReport( name, ...args ) {
			const [ type, text ] = args.map( ( it ) => () => it );
			events.emit( name, { type, text, stack: args[ 0 ], accept: async () => {} } );
		},
		findRoute( url ) {
			const route = routes.findLast( ( it ) => it.times > 0 && it.matches( url ) );
			return route && ( route.times--, route.handler );
		},
	} );
	const options = { viewport, reducedMotion, ignoreHTTPSErrors };
	const { send, stop } = await startDriver( { proxyPort: proxy.port, ...options } );

	/** Evaluates code that may await. What JSON cannot hold becomes undefined, as in Playwright. */
	async function run( code ) {
		const script = `const done = arguments[ 0 ];
			const keep = ( _, it ) => /^(undefined|function|symbol)$/.test( typeof it ) ? ${ JSON.stringify( NOTHING ) } : it;
			( async () => JSON.stringify( { value: await ( ${ code } ), href: location.href }, keep ) )()
				.then( done, ( error ) => done( JSON.stringify( { error: error + '\\n' + error?.stack } ) ) );`;
		const answer = await new Promise( ( resolve, reject ) => {
			// A page that goes into the back-forward cache never answers.
			const giveUp = () => setTimeout( resolve, 2000 );
			events.once( 'document', giveUp );
			send( 'POST', '/execute/async', { script, args: [] } )
				.then( JSON.parse )
				.then( resolve, reject )
				.finally( () => events.off( 'document', giveUp ) );
		} );
		if ( ! answer ) {
			throw new Error( 'The page was left before it answered.' );
		}
		if ( answer.error ) {
			throw new Error( answer.error );
		}
		address = answer.href;
		return revive( answer.value );
	}

	/** Resolves to the first truthy value of the code, in whichever page that takes. */
	const until = ( code, what, timeout = timeouts.usual ) =>
		vi.waitFor(
			async () =>
				( await run( code ) ) || Promise.reject( new Error( `Timed out: ${ what }` ) ),
			{ timeout, interval: 50 }
		);

	const perform = ( source ) => send( 'POST', '/actions', { actions: [ source ] } );
	const typeKeys = ( keys ) =>
		perform( {
			type: 'key',
			id: 'keyboard',
			actions: keys.flatMap( ( value ) => [
				{ type: 'keyDown', value },
				{ type: 'keyUp', value },
			] ),
		} );
	const keyboard = {
		insertText: ( text ) => run( call( insertText, text ) ),
		type: ( text, rest ) => ( refuse( rest ), typeKeys( [ ...text ] ) ),
		press( key, rest ) {
			refuse( key.length === 1 || KEYS[ key ] ? rest : { [ key ]: true } );
			return typeKeys( [ KEYS[ key ] ? String.fromCharCode( KEYS[ key ] ) : key ] );
		},
	};

	async function keepHandle( code ) {
		const name = `window.testHandle${ ++handles }`;
		await run( `void ( ${ name } = await ${ code } )` );
		return { evaluate: ( read, arg ) => run( call( read, arg, name ) ) };
	}

	const finders = ( steps ) => ( {
		locator( css, { hasText, ...rest } = {} ) {
			refuse( rest );
			const filter = hasText ? [ textStep( 'hasText', hasText ) ] : [];
			return locator( [ ...steps, { by: 'css', css }, ...filter ] );
		},
		frameLocator: ( css ) => finders( [ ...steps, { by: 'css', css }, { by: 'frame' } ] ),
		getByText: ( ...args ) => locator( [ ...steps, textStep( 'text', ...args ) ] ),
		getByLabel: ( ...args ) => locator( [ ...steps, textStep( 'label', ...args ) ] ),
		getByRole: ( role, { name = '', ...rest } = {} ) =>
			locator( [ ...steps, { ...textStep( 'role', name, rest ), role } ] ),
	} );

	function locator( steps ) {
		const what = JSON.stringify( steps );
		const all = call( find, steps );
		const one = `( ( all ) => { if ( all.length > 1 ) throw new Error( all.length + ' elements match ' + ${ JSON.stringify( what ) } ); return all[ 0 ]; } )( ${ all } )`;
		const ifFound = ( code ) => `( async ( element ) => element && ${ code } )( ${ one } )`;
		const visible = ifFound( call( isVisible, undefined, 'element' ) );
		const attached = async () => ( await until( `!! ${ one }`, what ), one );
		const evaluate = async ( read, arg ) =>
			run( call( inFrame( read ), arg, await attached() ) );
		const evaluateAll = ( read, arg ) => run( call( inFrame( read ), arg, all ) );
		const nth = ( index ) => locator( [ ...steps, { by: 'index', index } ] );
		const focus = () => evaluate( ( it ) => it.focus() );
		return {
			...finders( steps ),
			evaluate,
			evaluateAll,
			focus,
			evaluateHandle: async ( read, arg ) =>
				keepHandle( call( inFrame( read ), arg, await attached() ) ),
			nth,
			first: () => nth( 0 ),
			last: () => nth( -1 ),
			count: () => evaluateAll( ( found ) => found.length ),
			allTextContents: () =>
				evaluateAll( ( found ) => found.map( ( it ) => it.textContent ) ),
			textContent: () => evaluate( ( it ) => it.textContent ),
			getAttribute: ( name ) => evaluate( ( it, key ) => it.getAttribute( key ), name ),
			inputValue: () => evaluate( ( it ) => it.value ),
			boundingBox: () => evaluate( ( it ) => it.getBoundingClientRect() ),
			isVisible: async () => !! ( await run( visible ) ),
			async waitFor( { state = 'visible', timeout, ...rest } = {} ) {
				const code = { visible, attached: `!! ${ one }`, detached: `! ${ one }` }[ state ];
				refuse( code ? rest : { [ state ]: true } );
				await until( code, `${ state } ${ what }`, timeout );
			},
			async click( rest ) {
				refuse( rest );
				const point = await until( ifFound( call( aim, undefined, 'element' ) ), what );
				const actions = [
					{ type: 'pointerMove', ...point },
					{ type: 'pointerDown', button: 0 },
					{ type: 'pointerUp', button: 0 },
				];
				await perform( { type: 'pointer', id: 'mouse', actions } );
			},
			async fill( text, rest ) {
				refuse( rest );
				await until( visible, what );
				await evaluate( ( it ) => {
					it.focus();
					return it.select
						? it.select()
						: it.ownerDocument.getSelection().selectAllChildren( it );
				} );
				await keyboard.insertText( text );
			},
			press: ( ...args ) => focus().then( () => keyboard.press( ...args ) ),
			pressSequentially: ( ...args ) => focus().then( () => keyboard.type( ...args ) ),
		};
	}

	function known( name ) {
		// The proxy sees nothing of https.
		if ( ! EVENTS.test( name ) || ignoreHTTPSErrors ) {
			refuse( { [ `the event ${ name } in this page` ]: true } );
		}
		return name;
	}
	const waitForEvent = async ( name, rest ) => (
		refuse( rest ),
		once( events, known( name ), { signal: AbortSignal.timeout( timeouts.usual ) } )
	 );
	const context = {
		cookies: () => send( 'GET', '/cookie' ),
		// WebDriver sets cookies only for the page that is open, so they wait for the next visit.
		addCookies: async ( given ) => void cookies.push( ...given ),
		clearCookies: () => send( 'DELETE', '/cookie' ),
	};

	const page = {
		...finders( [] ),
		keyboard,
		context: () => context,
		mainFrame: () => 'main',
		url: () => address,
		setDefaultTimeout: ( ms ) => ( timeouts.usual = ms ),
		setDefaultNavigationTimeout: ( ms ) => ( timeouts.navigation = ms ),
		on: ( name, listener ) => events.on( known( name ), listener ),
		waitForEvent,
		async waitForResponse( test ) {
			const seen = [];
			const note = ( it ) => seen.push( it );
			const fits = typeof test === 'string' ? ( it ) => it.url() === test : test;
			events.on( 'response', note );
			return vi
				.waitUntil( () => seen.find( fits ), timeouts.usual )
				.finally( () => events.off( 'response', note ) );
		},
		addInitScript: async ( ...args ) => void scripts.push( call( ...args ) ),
		evaluate: ( read, arg ) => run( call( read, arg ) ),
		evaluateHandle: ( read, arg ) => keepHandle( call( read, arg ) ),
		waitForFunction: ( read, arg, rest ) => (
			refuse( rest ),
			until( call( read, arg ), read )
		 ),
		content: () => run( 'document.documentElement.outerHTML' ),
		textContent: ( css ) => page.locator( css ).textContent(),
		click: ( css, ...args ) => page.locator( css ).click( ...args ),
		fill: ( css, ...args ) => page.locator( css ).fill( ...args ),
		async goto( url, rest ) {
			refuse( rest );
			if ( cookies.length ) {
				const given = cookies.splice( 0 );
				await page.goto( new URL( '/readme.html', url ).href );
				await Promise.all(
					given.map( ( cookie ) => send( 'POST', '/cookie', { cookie } ) )
				);
			}
			await until( 'window.isLeftByTest = true', 'the open page' );
			await send( 'POST', '/url', { url } );
			const isLoaded = '! window.isLeftByTest && document.readyState === "complete"';
			await until( isLoaded, url, timeouts.navigation );
		},
		async route( pattern, handler, { times = Infinity, ...rest } = {} ) {
			refuse( rest );
			routes.push( { pattern, matches: matcherOf( pattern ), handler, times } );
		},
		unroute: async ( pattern ) =>
			( routes = routes.filter( ( it ) => it.pattern !== pattern ) ),
		unrouteAll: async () => ( routes = [] ),
		async screenshot( { path, ...rest } ) {
			refuse( rest );
			fs.writeFileSync( path, await send( 'GET', '/screenshot' ), 'base64' );
		},
		async close() {
			await stop();
			proxy.stop();
		},
	};
	return page;
}

export async function launchWebKit() {
	await provideWebKit();
	const pages = [];
	return {
		async newPage( options ) {
			pages.push( await newPage( options ) );
			return pages.at( -1 );
		},
		close: () => Promise.all( pages.map( ( page ) => page.close() ) ),
	};
}
