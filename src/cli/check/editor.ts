// The post editor of a site, in a headless browser.
import fs from 'node:fs';
import path from 'node:path';
import type { Browser, Page } from 'playwright-core';
import type { CheckPage } from '../../../runtime/content/check/protocol';
import { findBrowser, loadTool, type Site } from '../embedded';
import { PACKAGE_ROOT } from '../../shared/packages';
import { CannotTell } from './result';
import { checkForFatal, EDITOR_PATH, ORIGIN } from './wordpress';

/** A plugin may lead the first admin pages after its activation to a welcome screen. */
const VISITS = 3;
/** No step takes nearly this long, unless the project's code never returns. */
const PATIENCE_MS = 300_000;

export function chooseBrowser(): string {
	const { CHROME_PATH } = process.env;
	const browser = CHROME_PATH || findBrowser();
	if ( ! browser || ! fs.existsSync( browser ) ) {
		throw new CannotTell(
			`Found no browser${ browser ? ` at ${ browser }` : '' }. Install Chrome, Edge or Chromium, or name its program in CHROME_PATH.`
		);
	}
	return browser;
}

const firstLine = ( error: unknown ) => String( ( error as Error ).message ).split( '\n' )[ 0 ];

export async function launchBrowser( executablePath: string, tools: string ): Promise< Browser > {
	const { chromium } = loadTool< typeof import( 'playwright-core' ) >( tools, 'playwright-core' );
	try {
		return await chromium.launch( {
			executablePath,
			args: [ '--disable-gpu' ],
			env: { ...process.env, WP_PASSWORD: undefined },
			// The command exits on these, and Playwright then ends the browser.
			handleSIGINT: false,
			handleSIGTERM: false,
			handleSIGHUP: false,
		} );
	} catch ( error ) {
		throw new CannotTell(
			`The browser ${ executablePath } did not start (${ firstLine( error ) }). Name another Chrome, Edge or Chromium in CHROME_PATH.`
		);
	}
}

export interface Editor {
	page: Page;
	/** The URLs of the scripts that the page has asked for. */
	scripts: Set< string >;
	/** The errors that the page has not caught. */
	errors: Error[];
	visit(): Promise< void >;
	/** Gives up on work that the page does not finish. */
	watch< Result >( work: Promise< Result > ): Promise< Result >;
	call< Name extends keyof CheckPage >(
		name: Name,
		...args: Parameters< CheckPage[ Name ] >
	): Promise< Awaited< ReturnType< CheckPage[ Name ] > > >;
}

/** The site is the tab's proxy. So both tabs see the same address, and neither reaches any other. */
export async function openTab( browser: Browser, site: Site, label: string ): Promise< Editor > {
	const page = await browser.newPage( {
		proxy: { server: `http://127.0.0.1:${ site.port }` },
		reducedMotion: 'reduce',
	} );
	const bundle = fs.readFileSync( path.join( PACKAGE_ROOT, 'dist/runtime/check.js' ), 'utf8' );
	await page.addInitScript(
		`if ( window === top ) ( ( module, exports ) => {\n${ bundle }\n} )( {}, {} );`
	);
	const [ scripts, errors ] = [ new Set< string >(), [] as Error[] ];
	page.on( 'request', ( it ) => it.resourceType() === 'script' && scripts.add( it.url() ) );
	page.on( 'pageerror', ( error ) => errors.push( error ) );

	function watch< Result >( work: Promise< Result > ): Promise< Result > {
		return new Promise( ( resolve, reject ) => {
			const fail = ( cause: string ) =>
				reject(
					new CannotTell(
						`The editor failed with ${ label } (${ cause }). Open a post with that version to see why.`
					)
				);
			const timer = setTimeout( fail, PATIENCE_MS, 'no answer in five minutes' );
			work.then( resolve, ( error ) => fail( firstLine( error ) ) ).finally( () =>
				clearTimeout( timer )
			);
		} );
	}

	async function visit() {
		let status;
		for ( let count = 0; count < VISITS; count++ ) {
			status = ( await watch( page.goto( ORIGIN + EDITOR_PATH, { timeout: 0 } ) ) )?.status();
			if ( await watch( page.locator( 'body.block-editor-page #editor' ).count() ) ) {
				return;
			}
			checkForFatal( site, label );
		}
		throw new CannotTell(
			`With ${ label }, a new post does not open in the block editor (status ${ status } at ${ page.url() }). Name any plugin that the project needs with --with.`
		);
	}

	const call = ( ( name: string, ...args: unknown[] ) =>
		watch(
			page.evaluate(
				// One string crosses far faster than a tree of values.
				async ( [ method, json ] ) =>
					JSON.stringify(
						await Reflect.get( globalThis, 'blockRefreshCheck' )[ method ](
							...JSON.parse( json )
						)
					),
				[ name, JSON.stringify( args ) ]
			)
		).then( ( json ) => json && JSON.parse( json ) ) ) as Editor[ 'call' ];

	return { page, scripts, errors, visit, watch, call };
}
