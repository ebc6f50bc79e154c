// How the worker takes over from its predecessor, and how it ends.
import { once } from 'node:events';
import path from 'node:path';
import type { Logger } from '../../../server';
import { loadedProjectFiles, withImportedFiles } from '../../../server/settings';
import { UserError } from '../../../shared/user-error';
import { configFiles, loadConfigs, type Invocation } from '../../../bundlers/webpack/load-configs';
import type { DevServer, DevServerOptions } from '../../../bundlers/webpack-like/server/dev-server';
import { whenReadyToStop } from '../../../bundlers/webpack-like/server/stopping';
import type { ServedConfig } from '../../../bundlers/webpack-like/target';
import type { Order, WorkerMessage } from '../messages';

/** Time for the bundler to finish writing its cache. */
const STOP_LIMIT_MS = 3000;

let running: DevServer | undefined;
let isStopping = false;

export const tellParent = ( message: WorkerMessage ): Promise< unknown > =>
	new Promise( ( resolve ) => process.send?.( message, resolve ) );

/** Under `--json` this process's stdout is the parent's stderr, and only the parent prints statuses. */
export const logger: Logger = {
	info: console.info,
	warn: console.warn,
	onStatus: ( status ) => void tellParent( { type: 'status', status } ),
};

/** Loads the configs, and has the parent watch the files that they are made of. */
export async function loadWatchedConfigs( invocation: Invocation ): Promise< ServedConfig[] > {
	const { root, flags } = invocation;
	const named = configFiles( root, flags ).map( ( file ) => path.resolve( root, file ) );
	const files = new Set( withImportedFiles( named ) );
	try {
		return await loadConfigs( invocation );
	} catch ( error ) {
		// Node forgets a module that has thrown, but the error names it.
		const { stack = '' } = error as Error;
		stack
			.split( root + path.sep )
			.slice( 1 )
			.flatMap( ( rest ) => rest.match( /^[^\n:]+?\.(?:[cm]?[jt]s|json)\b/ ) ?? [] )
			.filter( ( name ) => ! name.includes( 'node_modules' ) )
			.forEach( ( name ) => files.add( path.join( root, name ) ) );
		throw error;
	} finally {
		await tellParent( { type: 'loaded', files: [ ...files, ...loadedProjectFiles() ] } );
	}
}

/** Resolves once the previous worker has let go of the port and the build folder. */
export async function takeOver(): Promise< void > {
	const told = new Promise< void >( ( resolve ) =>
		process.on( 'message', ( order: Order ) =>
			order === 'go' ? resolve() : setPaused( order === 'pause' )
		)
	);
	await Promise.all( [ told, tellParent( { type: 'configured' } ) ] );
}

function setPaused( isPaused: boolean ): void {
	const compiler = running?.compiler ?? [];
	for ( const { watching } of 'compilers' in compiler
		? compiler.compilers
		: [ compiler ].flat() ) {
		watching?.[ isPaused ? 'suspend' : 'resume' ]();
	}
}

/** The dev server's own handlers would take the second of two signals for an order to exit at once. */
export const stoppedByUs = ( options: DevServerOptions ) => ( {
	...options,
	setupExitSignals: false,
	onListening( devServer: DevServer ) {
		running = devServer;
		options.onListening?.( devServer );
	},
} );

export async function stop(): Promise< void > {
	if ( isStopping ) {
		return;
	}
	isStopping = true;
	await whenReadyToStop( running );
	setTimeout( () => process.exit(), STOP_LIMIT_MS );
	try {
		await running?.stop();
		await new Promise< void >( ( done ) =>
			running ? running.compiler.close( () => done() ) : done()
		);
	} finally {
		process.exit();
	}
}

/**
 * Tells the parent to switch to webpack, and exits without waiting for the Rspack build, whose
 * output must not be used.
 */
export async function leaveToWebpack( cause: string ): Promise< never > {
	await Promise.all( [
		once( process, 'disconnect' ),
		tellParent( { type: 'needs-webpack', cause } ),
	] );
	process.exit();
}

export function fail( error: unknown ): Promise< never > {
	console.error( error instanceof UserError ? error.message : error );
	// A compiler that has started would keep the process alive.
	return new Promise( () => process.stderr.write( '', () => process.exit( 1 ) ) );
}
