import fs from 'node:fs';
import path from 'node:path';

/** The dev server removes files and folders at any time, also between a listing and a read. */
function readTree( dir, name ) {
	const file = path.join( dir, name );
	try {
		return fs.statSync( file ).isDirectory()
			? fs
					.readdirSync( file )
					.flatMap( ( child ) => readTree( dir, path.join( name, child ) ) )
			: [ [ name, fs.readFileSync( file ) ] ];
	} catch ( error ) {
		if ( error.code !== 'ENOENT' ) {
			throw error;
		}
		return [];
	}
}

const readAll = ( dir ) =>
	new Map( [ 'plugin.php', 'build' ].flatMap( ( name ) => readTree( dir, name ) ) );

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
