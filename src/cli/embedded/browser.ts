import fs from 'node:fs';
import path from 'node:path';

/** The path of an installed Chrome, Chromium or Edge. */
export function findBrowser(): string | undefined {
	const { env } = process;
	const extension = process.platform === 'win32' ? '.exe' : '';
	const onPath = ( name: string ) =>
		( env.PATH ?? '' )
			.split( path.delimiter )
			.map( ( dir ) => path.join( dir, name + extension ) );
	const onMac = ( name: string ) =>
		[ '/', env.HOME ?? '/' ].map( ( dir ) =>
			path.join( dir, 'Applications', `${ name }.app`, 'Contents', 'MacOS', name )
		);
	const onWindows = ( file: string ) =>
		[ env.PROGRAMFILES, env[ 'PROGRAMFILES(X86)' ], env.LOCALAPPDATA ].flatMap( ( dir ) =>
			dir ? path.join( dir, file ) : []
		);
	return [
		// The shell is the same engine without the browser's own windows, which cost a full Chromium
		// a third of the time that it takes to open an editor.
		...[ 'chromium-headless-shell', 'chrome-headless-shell' ].flatMap( onPath ),
		...[ 'google-chrome', 'google-chrome-stable', 'microsoft-edge' ].flatMap( onPath ),
		...[ 'chromium', 'chromium-browser' ].flatMap( onPath ),
		...[ 'Google Chrome', 'Chromium', 'Microsoft Edge' ].flatMap( onMac ),
		...[
			'Google/Chrome/Application/chrome.exe',
			'Chromium/Application/chrome.exe',
			'Microsoft/Edge/Application/msedge.exe',
		].flatMap( onWindows ),
	].find( ( file ) => fs.existsSync( file ) );
}
