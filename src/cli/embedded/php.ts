import { once } from 'node:events';
import path from 'node:path';
import { Worker } from 'node:worker_threads';

export interface ServerOptions {
	dir: string;
	/** Maps paths in `dir` to the folders that appear there. */
	links: Record< string, string >;
	/** The default is a free one. */
	port?: number;
	/** The site's origin, for a browser that takes the server for its proxy. */
	origin?: string;
}

/** Serves a folder with PHP, on loopback. */
export type ServePhp = (
	options: ServerOptions
) => Promise< { port: number; stop(): Promise< unknown > } >;

/** PHP as WebAssembly, which sees no other folders. As a thread, it cannot outlive the process. */
export const wasmPhp =
	( tools: string ): ServePhp =>
	async ( options ) => {
		const worker = new Worker( path.join( __dirname, 'php-worker.js' ), {
			workerData: { ...options, tools },
			// Playground prints each PHP error, which the site's log has as well.
			stdout: true,
			stderr: true,
		} );
		worker.stdout.resume();
		worker.stderr.resume();
		const [ port ] = await once( worker, 'message' );
		// If it dies later, its requests fail, and that is reported.
		worker.on( 'error', () => {} );
		return { port, stop: () => worker.terminate() };
	};
