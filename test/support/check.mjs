// Runs `wp-block-refresh check`, and the commands that use it, with no download of WordPress.
import path from 'node:path';
import { execFile, execFileSync } from 'node:child_process';
import { provideBrowser } from './browser.mjs';
import embedded from './embedded.mjs';
import { cached, clone, root } from './folders.mjs';
import { userEnvironment } from './processes.mjs';
import { provideWordPress } from './wordpress/site.mjs';

export const CLI = path.join( root, 'dist', 'src', 'cli', 'index.js' );

/** The variables for such a command. The cache has the tests' WordPress as its download. */
export async function checkEnvironment() {
	const wordpress = await provideWordPress();
	await cached( `core-${ embedded.WORDPRESS_VERSION }`, ( dir ) =>
		clone( wordpress, dir, /^$/ )
	);
	return {
		BLOCK_REFRESH_CACHE: embedded.cacheRoot(),
		CHROME_PATH: await provideBrowser(),
		GITHUB_ACTIONS: '',
	};
}

export const git = ( project, ...args ) =>
	execFileSync( 'git', [ '-c', 'user.name=Test', '-c', 'user.email=test@example.com', ...args ], {
		cwd: project.dir,
		encoding: 'utf8',
		stdio: 'pipe',
	} );

/** Commits all that git does not ignore, in a repository of the project's own. */
export function commitAll( project ) {
	git( project, 'init' );
	git( project, 'add', '--all' );
	git( project, 'commit', '--allow-empty', '--no-gpg-sign', '--message', 'A version' );
}

/** Resolves to `{ code, stdout, stderr }`. `onStart` gets the process. */
export async function runCli( project, args, { env, cwd = '.', onStart } = {} ) {
	const options = {
		cwd: project.path( cwd ),
		env: { ...userEnvironment(), ...( await checkEnvironment() ), ...env },
		maxBuffer: Infinity,
	};
	return new Promise( ( resolve ) => {
		const child = execFile(
			process.execPath,
			[ CLI, ...args ],
			options,
			( _, stdout, stderr ) => resolve( { code: child.exitCode, stdout, stderr } )
		);
		onStart?.( child );
	} );
}

export const runCheck = ( project, args = [], options ) =>
	runCli( project, [ 'check', ...args ], options );
