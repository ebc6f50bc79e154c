// Stands in for the console window of one Windows program: it shows the output, and delivers Ctrl+C.
// It ends when the program and all that it has started have ended.
import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';

const [ options, ...argv ] = process.argv.slice( 2 );
const { env, stopBy } = JSON.parse( options );
const id = randomUUID();

// Node for Windows cannot write to a pipe of Linux.
const log = path.join( os.tmpdir(), `wine-${ id }.log` );
const [ writing, reading ] = [ 'a', 'r' ].map( ( mode ) => fs.openSync( log, mode ) );
fs.rmSync( log );

// Wine adds this to the PATH of Windows.
const WINEPATH = [ env.WINEPATH, process.env.WINEPATH ].filter( Boolean ).join( ';' );
const child = spawn( 'wine', argv, {
	env: { ...process.env, ...env, WINEPATH, WINE_CONSOLE: id },
	stdio: [ 'ignore', writing, writing ],
	detached: true,
} );

/** To Linux, a process that a Windows program starts is not its child, but it has its variables. */
const attached = () =>
	fs.readdirSync( '/proc' ).filter( ( pid ) => {
		try {
			return (
				/^\d+$/.test( pid ) &&
				fs.readFileSync( `/proc/${ pid }/comm`, 'utf8' ) === 'node.exe\n' &&
				fs.readFileSync( `/proc/${ pid }/environ`, 'utf8' ).includes( id )
			);
		} catch {
			return false;
		}
	} );

// Wine turns SIGINT into the console's Ctrl+C event, which every process of a console gets.
process.on( 'SIGTERM', () =>
	stopBy === 'kill'
		? child.kill( 'SIGKILL' )
		: attached().forEach( ( pid ) => process.kill( Number( pid ), 'SIGINT' ) )
);

for ( let isOver = false; ! isOver; await delay( 20 ) ) {
	isOver = ( child.exitCode ?? child.signalCode ) !== null && ! attached().length;
	process.stdout.write( fs.readFileSync( reading ) );
}
process.exitCode = child.exitCode ?? 128 + os.constants.signals[ child.signalCode ];
