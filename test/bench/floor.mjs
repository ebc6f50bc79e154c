// Times `rspack-alone.mjs`, which shows how much of a figure is Rspack's own.
import { fileURLToPath } from 'node:url';
import { untilQuiet } from './editor.mjs';

const PROGRAM = fileURLToPath( new URL( 'rspack-alone.mjs', import.meta.url ) );
const HOT_UPDATE = /The hot update is made at (\d+)\./;

export async function startRspackAlone( project, ...flags ) {
	const server = await project.startDevServer( {
		command: () => [ process.execPath, PROGRAM, ...flags ],
		ready: /compiled (successfully|with)/,
	} );
	// A build with errors leaves out modules, and would be too quick.
	if ( /compiled with.* error/.test( server.output() ) ) {
		throw new Error( server.output() );
	}
	return server;
}

/** The time of a first build with no cache. */
export async function launchRspackAlone( project, ...flags ) {
	project.write( { build: null, 'node_modules/.cache': null } );
	await untilQuiet();
	const start = Date.now();
	const server = await startRspackAlone( project, ...flags );
	const cold = Date.now() - start;
	await server.stop();
	return { cold };
}

/** From `save` until Rspack has made the hot update. */
export async function timeRspackAlone( server, save ) {
	await untilQuiet();
	const [ from, start ] = [ server.output().length, Date.now() ];
	save();
	await server.waitFor( HOT_UPDATE, { from } );
	return server.output().slice( from ).match( HOT_UPDATE )[ 1 ] - start;
}
