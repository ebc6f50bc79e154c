// What `wp-block-refresh start` costs beside the edit of a script: styles, starting, memory and growth.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { bump } from '../browser/webpack/projects.mjs';
import { freePort } from '../support/index.mjs';
import { timeHotEdit, untilQuiet } from './editor.mjs';
import { compare, interleave } from './measure.mjs';
import { createBlocks, SETUPS, withSetups } from './projects.mjs';

const editStyle = ( project ) => bump( project, 'src/b0/style.scss', 'z-index: ' );

async function timeStockRebuild( { project, server } ) {
	await untilQuiet();
	const [ from, start ] = [ server.output().length, Date.now() ];
	editStyle( project );
	await server.waitFor( /compiled successfully/, { from } );
	return Date.now() - start;
}

async function timeStyleOnScreen( { project, editor: { page } } ) {
	await untilQuiet();
	await page.evaluate( () => {
		const canvas = document.querySelector( 'iframe[name="editor-canvas"]' ).contentDocument;
		const read = () => getComputedStyle( canvas.querySelector( '.wp-block-bench-b0' ) ).zIndex;
		const before = read();
		window.shownAt = new Promise( function look( resolve ) {
			requestAnimationFrame( () =>
				read() === before ? look( resolve ) : resolve( Date.now() )
			);
		} );
	} );
	const start = Date.now();
	editStyle( project );
	return ( await page.evaluate( () => window.shownAt ) ) - start;
}

export const stylesheet = ( browser ) =>
	withSetups( browser, [ 'stock', 'start' ], { types: 100 }, async ( { stock, start } ) => {
		const { ours, peer } = await interleave(
			{ ours: () => timeStyleOnScreen( start ), peer: () => timeStockRebuild( stock ) },
			{ rounds: 15, warmUp: 3 }
		);
		return [ compare( 'start, save to screen', ours, peer, { target: 0.25 } ) ];
	} );

/** In MB, the sum over every process under `pid`. Only Linux keeps the peak; elsewhere it is the present. */
export function peakMemory( pid ) {
	const rows = execFileSync( 'ps', [ '-A', '-o', 'pid=,ppid=,rss=' ], { encoding: 'utf8' } )
		.trim()
		.split( '\n' )
		.map( ( line ) => line.trim().split( /\s+/ ).map( Number ) );
	const peakOf = ( [ id, , present ] ) =>
		process.platform === 'linux'
			? Number(
					fs
						.readFileSync( `/proc/${ id }/status`, 'utf8' )
						.match( /VmHWM:\s*(\d+)/ )?.[ 1 ] ?? 0
				)
			: present;
	const under = ( parent ) =>
		rows
			.filter( ( row ) => row[ 1 ] === parent )
			.reduce( ( sum, row ) => sum + peakOf( row ) + under( row[ 0 ] ), 0 );
	return under( pid ) / 1024;
}

/** Starts with no cache, saves a script five times, stops, and starts again. */
async function launchTwice( name, project ) {
	// The port is part of each bundle, and a project keeps its own.
	const port = await freePort();
	async function timeStart() {
		await untilQuiet();
		const start = Date.now();
		const server = await SETUPS[ name ].startDevServer( project, undefined, { port } );
		return [ server, Date.now() - start ];
	}
	project.write( { build: null, 'node_modules/.cache': null } );
	const [ first, cold ] = await timeStart();
	for ( let saves = 0; saves < 5; saves++ ) {
		await untilQuiet();
		const text = bump( project, 'src/b0/edit.js', 'component-' );
		while ( ! project.read( 'build/b0/index.js' ).includes( text ) ) {
			await untilQuiet();
		}
	}
	await untilQuiet();
	const memory = peakMemory( first.pid );
	await first.stop();
	const [ second, warm ] = await timeStart();
	await second.stop();
	return { cold, warm, memory };
}

export async function launch() {
	const projects = [ 'stock', 'start' ].map( ( name ) => [ name, createBlocks( name, 100 ) ] );
	try {
		const subjects = projects.map( ( [ name, it ] ) => [
			name,
			() => launchTwice( name, it ),
		] );
		const { stock, start } = await interleave( Object.fromEntries( subjects ), {
			rounds: 5,
			warmUp: 0,
		} );
		const row = ( what, key, options ) =>
			compare(
				what,
				...[ start, stock ].map( ( runs ) => runs.map( ( it ) => it[ key ] ) ),
				options
			);
		return [
			row( 'start, with no cache', 'cold', { target: 0.35 } ),
			row( 'start, the second time', 'warm', { target: 0.2 } ),
			row( 'start, peak memory', 'memory', { target: 0.7, unit: 'MB' } ),
		];
	} finally {
		await Promise.all( projects.map( ( [ , project ] ) => project.remove() ) );
	}
}

export const growth = ( browser ) =>
	withSetups( browser, [ 'start' ], { types: 100 }, ( small ) =>
		withSetups( browser, [ 'start' ], { types: 1000 }, async ( large ) => {
			const edit =
				( { start } ) =>
				async () => {
					await untilQuiet();
					return timeHotEdit( start, 'registration' );
				};
			const { ours, peer } = await interleave(
				{ ours: edit( large ), peer: edit( small ) },
				{ rounds: 15, warmUp: 3 }
			);
			return [ compare( 'start, 1,000 blocks', ours, peer, { target: 3 } ) ];
		} )
	);
