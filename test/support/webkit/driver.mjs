// One WebKitGTK window, driven over plain WebDriver. Each has a display of its own, so that it has
// the focus, and a home of its own, so that it shares no cookies or storage.
import fs from 'node:fs';
import path from 'node:path';
import { vi } from 'vitest';
import { PATIENCE } from '../browser.mjs';
import { providePackages } from '../debian.mjs';
import { remove, scratchFolder } from '../folders.mjs';
import { freePort, start, startServer } from '../processes.mjs';

/** The height of the browser's own. */
const TOOLBAR = 38;

export const provideWebKit = () =>
	providePackages( [ 'webkit2gtk-driver', 'xvfb', 'fonts-dejavu-core' ] );

/** Resolves to `send( method, path, body )` for the commands of the session, and `stop()`. */
export async function startDriver( { proxyPort, viewport: { width, height }, ...options } ) {
	const home = scratchFolder( 'webkit' );
	fs.mkdirSync( path.join( home, 'gtk-3.0' ) );
	fs.writeFileSync(
		path.join( home, 'gtk-3.0', 'settings.ini' ),
		`[Settings]\ngtk-enable-animations=${ options.reducedMotion !== 'reduce' }\n`
	);
	const screen = `${ width }x${ height + TOOLBAR }`;
	const display = await startServer(
		[ 'Xvfb', '-displayfd', '1', '-nolisten', 'tcp', '-screen', '0', `${ screen }x24` ],
		{ ready: /^\d+\n/m }
	);
	const port = await freePort();
	const driver = start( [ 'WebKitWebDriver', `--port=${ port }`, '--host=127.0.0.1' ], {
		env: {
			DISPLAY: `:${ display.output().match( /^\d+$/m ) }`,
			GDK_BACKEND: 'x11',
			XDG_CONFIG_HOME: home,
			XDG_DATA_HOME: home,
			DBUS_SESSION_BUS_ADDRESS: 'disabled:',
			NO_AT_BRIDGE: '1',
			// With no graphics card, compositing takes most of the CPU time.
			WEBKIT_DISABLE_COMPOSITING_MODE: '1',
		},
	} );

	async function send( method, route, body = method === 'POST' ? {} : undefined ) {
		const url = `http://127.0.0.1:${ port }${ route }`;
		const signal = AbortSignal.timeout( 3 * PATIENCE );
		const response = await fetch( url, { method, body: JSON.stringify( body ), signal } ).catch(
			( cause ) => {
				throw new Error( `WebKit has not answered ${ method } ${ route }`, { cause } );
			}
		);
		const { value } = await response.json();
		if ( ! response.ok ) {
			const text = `WebKit: ${ value.error }: ${ value.message }`;
			throw Object.assign( new Error( text ), { code: value.error } );
		}
		return value;
	}
	async function stop() {
		await driver.stop();
		await display.stop();
		remove( home );
	}

	try {
		await vi.waitFor( () => send( 'GET', '/status' ), 60_000 );
		const proxy = `127.0.0.1:${ proxyPort }`;
		const alwaysMatch = {
			pageLoadStrategy: 'none',
			unhandledPromptBehavior: 'ignore',
			acceptInsecureCerts: !! options.ignoreHTTPSErrors,
			timeouts: { script: null },
			// The proxy refuses https, so no page waits for another host.
			proxy: {
				proxyType: 'manual',
				httpProxy: proxy,
				sslProxy: options.ignoreHTTPSErrors ? undefined : proxy,
			},
			'webkitgtk:browserOptions': {
				binary: findBrowser(),
				args: [ '--automation', '--autoplay-policy=allow' ],
			},
		};
		const { sessionId } = await send( 'POST', '/session', { capabilities: { alwaysMatch } } );
		const session = `/session/${ sessionId }`;
		await send( 'POST', `${ session }/window/rect`, { width, height: height + TOOLBAR } );
		return {
			send: ( method, route, body ) => send( method, session + route, body ),
			stop,
		};
	} catch ( cause ) {
		await stop();
		throw new Error( `WebKit did not start:\n${ driver.output() }`, { cause } );
	}
}

const findBrowser = () =>
	fs
		.readdirSync( '/usr/lib' )
		.flatMap( ( arch ) =>
			[ 'webkit2gtk-4.1', 'webkitgtk-6.0' ].map(
				( name ) => `/usr/lib/${ arch }/${ name }/MiniBrowser`
			)
		)
		.find( ( file ) => fs.existsSync( file ) );
