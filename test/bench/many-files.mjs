// What 30,000 PHP files in the project cost, beside the same project without them.
import fs from 'node:fs';
import { createProject, freePort, startCommand } from '../support/index.mjs';
import { compare, interleave } from './measure.mjs';
import { createBlocks } from './projects.mjs';
import { peakMemory } from './start.mjs';

const PROJECTS = {
	'7 blocks': () => createBlocks( 'start', 7 ),
	'no build': () =>
		createProject( {
			'style.css': '/* Theme Name: Bench */',
			'functions.php': "<?php include 'block-refresh/connect.php';",
		} ),
};

/** Ten files to a folder, as in the packages that Composer installs. */
function addLibraries( project ) {
	for ( let folder = 0; folder < 3000; folder++ ) {
		const dir = project.path( `vendor_prefixed/p${ folder % 100 }/src/F${ folder }` );
		fs.mkdirSync( dir, { recursive: true } );
		for ( let file = 0; file < 10; file++ ) {
			fs.writeFileSync( `${ dir }/Class${ file }.php`, '<?php' );
		}
	}
}

async function launch( project, port ) {
	const start = Date.now();
	const server = await project.startDevServer( {
		command: () => startCommand( project, '--port', String( port ) ),
		env: { DEBUG: 'wp-block-refresh' },
	} );
	const ready = Date.now() - start;
	await server.waitFor( /Every folder has been read/ );
	const result = { ready, read: Date.now() - start, memory: peakMemory( server.pid ) };
	await server.stop();
	return result;
}

export async function manyFiles() {
	const rows = [];
	for ( const [ name, create ] of Object.entries( PROJECTS ) ) {
		const [ large, small, port ] = [ create(), create(), await freePort() ];
		try {
			addLibraries( large );
			const runs = await interleave(
				{ ours: () => launch( large, port ), peer: () => launch( small, port ) },
				{ rounds: 7 }
			);
			const row = ( what, key, options ) =>
				compare(
					`${ name }, ${ what }`,
					...[ runs.ours, runs.peer ].map( ( each ) => each.map( ( it ) => it[ key ] ) ),
					options
				);
			rows.push(
				row( 'until it is ready', 'ready', { target: 1.3 } ),
				row( 'until it has read every folder too', 'read' ),
				row( 'peak memory', 'memory', { target: 1.3, unit: 'MB' } )
			);
		} finally {
			await Promise.all( [ large.remove(), small.remove() ] );
		}
	}
	return rows;
}
