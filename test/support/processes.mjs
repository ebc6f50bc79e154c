import { spawn } from 'node:child_process';
import { once } from 'node:events';
import net from 'node:net';
import { setTimeout as delay } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { stripVTControlCharacters } from 'node:util';

const supervisor = fileURLToPath( new URL( 'supervisor.mjs', import.meta.url ) );

/** A free port on loopback: `preferred` if it is given and free. */
export async function freePort( preferred = 0 ) {
	const server = net.createServer().listen( preferred, '127.0.0.1' );
	try {
		await once( server, 'listening' );
	} catch ( error ) {
		if ( ! preferred ) {
			throw error;
		}
		return freePort();
	}
	const { port } = server.address();
	await once( server.close(), 'close' );
	return port;
}

/** This process's environment without what vitest adds: the transform is off under "test". */
export function userEnvironment() {
	const isVitests = /^(VITEST.*|NODE_ENV|TEST|MODE|DEV|PROD|SSR|BASE_URL)$/;
	return Object.fromEntries(
		Object.entries( process.env ).filter( ( [ name ] ) => ! isVitests.test( name ) )
	);
}

/** Starts `[ command, ...args ]`. Neither it nor its children outlive this process. */
export function start( argv, { cwd, env, onOutput } = {} ) {
	const child = spawn( process.execPath, [ supervisor, ...argv ], {
		cwd,
		env: { ...userEnvironment(), ...env },
	} );
	let output = '';
	let hasEnded = false;
	for ( const stream of [ child.stdout, child.stderr ] ) {
		stream.setEncoding( 'utf8' ).on( 'data', ( text ) => {
			output += stripVTControlCharacters( text );
			onOutput?.( text, stream === child.stdout ? 'stdout' : 'stderr' );
		} );
	}
	const ended = once( child, 'close' ).then( ( [ code ] ) => {
		hasEnded = true;
		return code;
	} );

	return {
		/** That of the supervisor, under which the command runs. */
		pid: child.pid,
		/** Resolves to the exit code. */
		ended,
		/** All that it has printed, on both streams. */
		output: () => output,
		/** Waits for `pattern` in what it prints after the first `from` characters. */
		async waitFor(
			pattern,
			{ from = 0, timeout = 3 * Number( process.env.PATIENCE ?? 60_000 ) } = {}
		) {
			const deadline = Date.now() + timeout;
			while ( ! pattern.test( output.slice( from ) ) ) {
				if ( hasEnded || Date.now() > deadline ) {
					throw new Error(
						`${ argv.join( ' ' ) } did not print ${ pattern }:\n${ output }`
					);
				}
				await delay( 20 );
			}
		},
		async stop() {
			child.stdin.destroy();
			await ended;
		},
	};
}

/** Starts a server and waits until it prints `ready`. */
export async function startServer( argv, { ready, ...options } ) {
	const server = start( argv, options );
	try {
		await server.waitFor( ready );
	} catch ( error ) {
		await server.stop();
		throw error;
	}
	return server;
}

/** Runs a command to its end and returns what it printed. Throws that if the command fails. */
export async function run( argv, options ) {
	const { ended, output } = start( argv, options );
	if ( ( await ended ) !== 0 ) {
		throw new Error( `${ argv.join( ' ' ) } failed:\n${ output() }` );
	}
	return output();
}
