import { existsSync } from 'node:fs';
import path from 'node:path';
import { chromium } from 'playwright-core';
import embedded from './embedded.mjs';
import { run } from './processes.mjs';
import { toolCommand } from './project.mjs';

/** How long a test waits for anything in a page. A page load gets three times as long. */
export const PATIENCE = Number( process.env.PATIENCE ) || 60_000;

const { PATH = '', PROGRAMFILES = '' } = process.env;
const onPath = ( name ) => PATH.split( path.delimiter ).map( ( dir ) => path.join( dir, name ) );

const installedBrowser = () =>
	embedded.findBrowser() ?? [ chromium.executablePath() ].find( ( file ) => existsSync( file ) );

/** The path of Chrome or Chromium: the one in `CHROME_PATH`, an installed one, or Playwright's. */
export async function provideBrowser() {
	const found = process.env.CHROME_PATH || installedBrowser();
	if ( found ) {
		return found;
	}
	console.log( 'Downloading Chromium…' );
	await run( toolCommand( 'playwright-core', 'install', 'chromium', '--no-shell' ) ).catch(
		( cause ) => {
			throw new Error( 'Install Chrome or Chromium, or name it in CHROME_PATH.', { cause } );
		}
	);
	return chromium.executablePath();
}

/** An ordinary Firefox, which Playwright drives over WebDriver BiDi. */
async function launchFirefox() {
	// From 1.65 on, Playwright opens each page with a command that Firefox ESR 153 lacks.
	const { firefox } = await import( 'playwright-for-firefox' );
	const executablePath = [
		process.env.FIREFOX_PATH ?? '',
		...[ 'firefox-esr', 'firefox' ].flatMap( onPath ),
		'/Applications/Firefox.app/Contents/MacOS/firefox',
		path.join( PROGRAMFILES, 'Mozilla Firefox', 'firefox.exe' ),
	].find( ( file ) => existsSync( file ) );
	if ( ! executablePath ) {
		throw new Error( 'Install Firefox, or name it in FIREFOX_PATH.' );
	}
	return firefox.launch( {
		channel: 'moz-firefox',
		executablePath,
		firefoxUserPrefs: { 'network.proxy.type': 0, 'ui.prefersReducedMotion': 1 },
	} );
}

export async function launchBrowser() {
	if ( process.env.TEST_BROWSER === 'firefox' ) {
		return launchFirefox();
	}
	if ( process.env.TEST_BROWSER === 'webkit' ) {
		return ( await import( './webkit/index.mjs' ) ).launchWebKit();
	}
	return chromium.launch( {
		executablePath: await provideBrowser(),
		args: [
			'--host-resolver-rules=MAP *.test 127.0.0.1',
			'--no-proxy-server',
			'--disable-gpu',
			// With a certificate whose error is only ignored, the browser would cache nothing.
			`--ignore-certificate-errors-spki-list=${ process.env.TRUSTED_KEY ?? '' }`,
		],
	} );
}

/**
 * A logged-out tab with cookies and storage of its own, which records what happens in it.
 * `options` are those of Playwright's `newPage`.
 */
export async function openTab( browser, options ) {
	const page = await browser.newPage( {
		viewport: { width: 1280, height: 800 },
		reducedMotion: 'reduce',
		...options,
	} );
	page.setDefaultTimeout( PATIENCE );
	page.setDefaultNavigationTimeout( 3 * PATIENCE );
	const lines = [];
	const dialogs = [];
	let loads = 0;
	let loadsAtVisit = 0;

	// A reload counts from when it is requested, so a check cannot slip in before it lands.
	const isPage = ( request ) =>
		request.isNavigationRequest() && request.frame() === page.mainFrame();
	page.on( 'request', ( request ) => {
		if ( isPage( request ) && ! request.redirectedFrom() ) {
			loads++;
		}
	} );
	// A browser stays on the page when the answer has no content.
	page.on( 'response', ( response ) => {
		if ( response.status() === 204 && isPage( response.request() ) ) {
			loads--;
		}
	} );
	const record = ( type, text ) => lines.push( { type, text, reloads: loads - loadsAtVisit } );
	page.on( 'console', ( message ) => record( message.type(), message.text() ) );
	page.on( 'pageerror', ( error ) => record( 'pageerror', error.stack || error.message ) );
	page.on( 'dialog', ( dialog ) => {
		dialogs.push( dialog.type() );
		dialog.accept().catch( () => {} );
	} );

	return {
		page,
		/** The console and uncaught errors: `{ type, text, reloads }`. */
		lines,
		/** The types of the dialogs that opened, such as `beforeunload`. Each was accepted. */
		dialogs,
		/** The texts of the console lines that match. */
		logged: ( pattern ) =>
			lines.map( ( { text } ) => text ).filter( ( text ) => pattern.test( text ) ),
		/** How often the page has loaded again since the last `visit`. */
		reloads: () => loads - loadsAtVisit,
		async visit( url ) {
			loadsAtVisit = loads + 1;
			await page.goto( url );
		},
		/** Waits until a page that is no editor has the server's markup that it compares saves with. */
		untilFollowing: () =>
			page.waitForFunction( () =>
				Object.getOwnPropertySymbols( window ).some( ( key ) => window[ key ]?.site?.shown )
			),
		close: () => page.close(),
	};
}

/** The user looks at a tab again, which makes it look for a dev server that it has lost. */
export const comeBackTo = ( tab ) =>
	// The tab may be reloading, having found the server by itself.
	tab.page.evaluate( () => window.dispatchEvent( new Event( 'focus' ) ) ).catch( () => {} );
