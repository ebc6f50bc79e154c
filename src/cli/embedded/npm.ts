import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { stripVTControlCharacters } from 'node:util';

/** How many characters of a command's output are kept, from its end. */
const KEPT_OUTPUT = 8000;

/**
 * What is left out: the password of a site, and what would lead a command back to the user's
 * folders or to a development build.
 */
const PRIVATE_VARIABLES =
	/^(WP_PASSWORD|NODE_ENV|INIT_CWD|GIT_(DIR|WORK_TREE|INDEX_FILE)|npm_config_(local_prefix|workspaces?))$/i;

interface Options {
	cwd: string;
	env?: NodeJS.ProcessEnv;
	signal?: AbortSignal;
}

/**
 * Runs npm, and ends it and all that it has started if this process ends first.
 *
 * @param command Goes through a shell, as Windows needs, so it must hold no text of the user's.
 */
export async function npm(
	command: string,
	{ cwd, env, signal }: Options
): Promise< { isOk: boolean; output: string } > {
	signal?.throwIfAborted();
	const hasGroups = process.platform !== 'win32';
	const inherited = Object.entries( process.env ).filter(
		( [ name ] ) => ! PRIVATE_VARIABLES.test( name )
	);
	const child = spawn( `npm ${ command }`, {
		cwd,
		env: { ...Object.fromEntries( inherited ), npm_config_update_notifier: 'false', ...env },
		shell: true,
		detached: hasGroups,
		stdio: [ 'ignore', 'pipe', 'pipe' ],
		windowsHide: true,
	} );
	function kill() {
		if ( ! hasGroups ) {
			spawnSync( 'taskkill', [ '/pid', String( child.pid ), '/t', '/f' ] );
			return;
		}
		try {
			process.kill( -child.pid!, 'SIGKILL' );
		} catch {
			// The group is already empty.
		}
	}
	let output = '';
	for ( const stream of [ child.stdout, child.stderr ] ) {
		stream.setEncoding( 'utf8' ).on( 'data', ( text ) => {
			output = ( output + text ).slice( -KEPT_OUTPUT );
		} );
	}
	// It has to end before its folder is removed.
	process.prependListener( 'exit', kill );
	signal?.addEventListener( 'abort', kill );
	try {
		const [ code ] = await once( child, 'close' );
		return { isOk: code === 0, output: stripVTControlCharacters( output ).trim() };
	} finally {
		process.off( 'exit', kill );
		signal?.removeEventListener( 'abort', kill );
	}
}
