import fs from 'node:fs';
import path from 'node:path';

function readAll( dir ) {
	const names = [
		'plugin.php',
		...fs
			.readdirSync( path.join( dir, 'build' ), { recursive: true } )
			.map( ( name ) => path.join( 'build', name ) ),
	];
	return new Map(
		names.flatMap( ( name ) => {
			try {
				return [ [ name, fs.readFileSync( path.join( dir, name ) ) ] ];
			} catch {
				// It is a folder, or it has just gone.
				return [];
			}
		} )
	);
}

/** Copies a plugin's PHP and build folder as Docker's file sync does: each change `sync.delay` ms late. */
export function startSlowSync( from, to ) {
	let known = new Map();
	const timers = new Set();

	function scan() {
		const [ before, now ] = [ known, readAll( from ) ];
		known = now;
		const copy = () => {
			for ( const [ name, content ] of now ) {
				if ( ! before.get( name )?.equals( content ) ) {
					fs.mkdirSync( path.dirname( path.join( to, name ) ), { recursive: true } );
					fs.writeFileSync( path.join( to, name ), content );
				}
			}
			[ ...before.keys() ]
				.filter( ( name ) => ! now.has( name ) )
				.forEach( ( name ) => fs.rmSync( path.join( to, name ) ) );
		};
		return sync.delay ? timers.add( setTimeout( copy, sync.delay ) ) : copy();
	}

	const sync = { delay: 0, stop: () => timers.forEach( clearTimeout ) };
	timers.add( setInterval( scan, 100 ) );
	scan();
	return sync;
}
