// What `wp-block-refresh start` costs beside the edit of a script: styles, starting, memory and growth.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { bump } from '../browser/webpack/projects.mjs';
import { freePort, startCommand } from '../support/index.mjs';
import { timeHotEdit, untilQuiet } from './editor.mjs';
import { launchRspackAlone, startRspackAlone, timeRspackAlone } from './floor.mjs';
import { largeBundle } from './large-bundle.mjs';
import { compare, interleave } from './measure.mjs';
import { createBlocks, SETUPS, withSetups } from './projects.mjs';

/** The target for a figure that Rspack's own time bounds, as a ratio to that time. */
const OVER_FLOOR = 1.3;

export const editStyle = ( project ) => bump( project, 'src/b0/style.scss', 'z-index: ' );
export const editRegistration = ( project ) => bump( project, 'src/b0/index.js', 'registration-' );

export async function timeStockRebuild( { server }, save ) {
	await untilQuiet();
	const [ from, start ] = [ server.output().length, Date.now() ];
	save();
	await server.waitFor( /compiled (successfully|with)/, { from } );
	return Date.now() - start;
}

export async function timeStyleOnScreen( { project, editor: { page } } ) {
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
			{
				ours: () => timeStyleOnScreen( start ),
				peer: () => timeStockRebuild( stock, () => editStyle( stock.project ) ),
			},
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
		// A process may have ended since it was listed.
		process.platform === 'linux' && fs.existsSync( `/proc/${ id }/status` )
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

/** Rspack lacks this setting, which changes nothing for webpack. */
const NEEDS_WEBPACK = `module.exports = { ...require( '@wordpress/scripts/config/webpack.config' ), snapshot: {} };`;

/** The time of a first build with no cache, with the attempt on Rspack that comes before it. */
async function launchOnWebpack( project ) {
	project.write( {
		build: null,
		'node_modules/.cache': null,
		'webpack.config.js': NEEDS_WEBPACK,
	} );
	await untilQuiet();
	const start = Date.now();
	const server = await project.startDevServer( {
		command: ( port ) => startCommand( project, `--port=${ port }` ),
	} );
	const cold = Date.now() - start;
	await server.stop();
	project.write( { 'webpack.config.js': null } );
	return { cold };
}

export async function launch() {
	const projects = [ 'stock', 'start' ].map( ( name ) => [ name, createBlocks( name, 100 ) ] );
	try {
		const subjects = projects.map( ( [ name, it ] ) => [
			name,
			() => launchTwice( name, it ),
		] );
		subjects.push( [ 'fallback', () => launchOnWebpack( projects[ 1 ][ 1 ] ) ] );
		subjects.push( [ 'floor', () => launchRspackAlone( projects[ 1 ][ 1 ] ) ] );
		subjects.push( [
			'equipped',
			() => launchRspackAlone( projects[ 1 ][ 1 ], '--equipped' ),
		] );
		const { stock, start, fallback, floor, equipped } = await interleave(
			Object.fromEntries( subjects ),
			{
				rounds: 5,
				warmUp: 0,
			}
		);
		const row = ( what, key, options, ours = start ) =>
			compare(
				what,
				...[ ours, stock ].map( ( runs ) => runs.map( ( it ) => it[ key ] ) ),
				options
			);
		return [
			row( 'start, with no cache', 'cold' ),
			row( 'Rspack alone', 'cold', {}, floor ),
			row(
				"Rspack with wp-scripts' config loaded, source maps and the wasm plugin",
				'cold',
				{},
				equipped
			),
			compare(
				'start with no cache, against the row above',
				...[ start, equipped ].map( ( runs ) => runs.map( ( it ) => it.cold ) ),
				{ target: OVER_FLOOR }
			),
			row( 'start, the second time', 'warm', { target: 0.2 } ),
			row( 'start on webpack, with no cache', 'cold', { target: 1 }, fallback ),
			row( 'start, peak memory', 'memory', { target: 0.4, unit: 'MB' } ),
		];
	} finally {
		await Promise.all( projects.map( ( [ , project ] ) => project.remove() ) );
	}
}

export const editOn =
	( { start }, part ) =>
	async () => {
		await untilQuiet();
		return timeHotEdit( start, part );
	};

export async function growth( browser ) {
	const project = createBlocks( 'start', 1000 );
	async function measure( small, large ) {
		const server = await startRspackAlone( project );
		const { ours, floor, peer } = await interleave(
			{
				ours: editOn( large, 'registration' ),
				floor: () => timeRspackAlone( server, () => editRegistration( project ) ),
				peer: editOn( small, 'registration' ),
			},
			{ rounds: 15, warmUp: 3 }
		);
		return [
			compare( 'start, 1,000 blocks', ours, peer ),
			compare( 'Rspack alone, until it has made the hot update', floor, peer ),
			compare( 'start, against the row above', ours, floor, { target: OVER_FLOOR } ),
		];
	}
	return withSetups( browser, [ 'start' ], { types: 100 }, ( small ) =>
		withSetups( browser, [ 'start' ], { types: 1000 }, ( large ) => measure( small, large ) )
	).finally( project.remove );
}

export async function saveInLargeBundle( browser ) {
	const [ shape, tenfold ] = [ await largeBundle(), await largeBundle( { copies: 10 } ) ];
	// Stock's figure ends with its rebuild, so it needs no page.
	const project = shape.create();
	const stock = { server: await SETUPS.stock.startDevServer( project ) };
	const saveIn = ( it ) => () => bump( it, shape.edited.component, 'component-' );
	const bare = tenfold.create();
	const rspack = await startRspackAlone( bare, '--entry=./src/editor.js' );
	return withSetups( browser, [ 'start' ], shape, ( setups ) =>
		withSetups( browser, [ 'start' ], tenfold, async ( large ) => {
			const { ours, larger, floor, peer } = await interleave(
				{
					ours: editOn( setups, 'component' ),
					larger: editOn( large, 'component' ),
					floor: () => timeRspackAlone( rspack, saveIn( bare ) ),
					peer: () => timeStockRebuild( stock, saveIn( project ) ),
				},
				{ rounds: 11, warmUp: 2 }
			);
			return [
				compare( "start, against stock's rebuild", ours, peer, { target: 0.25 } ),
				compare( 'start, ten times the files', larger, ours, { target: 2 } ),
				compare(
					'Rspack alone on ten times the files, until it has made the hot update',
					floor,
					ours
				),
			];
		} )
	).finally( () => Promise.all( [ project.remove(), bare.remove() ] ) );
}
