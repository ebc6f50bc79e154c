// The time that each plugin adds to its compiler, and how it grows with the size of a file.
import { createRequire } from 'node:module';
import babel from '@babel/core';
import { BABEL_PLUGIN, SWC_PLUGIN, withBabel, withSwc } from '../unit/transform/compilers.mjs';
import { readCorpus } from '../unit/transform/corpus.mjs';
import { babelOptions } from '../unit/transform/fixtures.mjs';
import { compare, interleave } from './measure.mjs';

const { resolve } = createRequire( import.meta.url );

const SWC_PEER = resolve( '@swc/plugin-react-remove-properties' );

function time( work ) {
	const start = performance.now();
	work();
	return performance.now() - start;
}

/**
 * What a plugin adds is small beside the drift of a whole pass over the files. So the subjects
 * take turns on each file, and a round sums them over all files. The first to see a file pays
 * most, so each round starts it one subject further on.
 */
async function compareAddedTime( what, files, compilers, { rounds, target } ) {
	const names = Object.keys( compilers );
	let round = 0;
	const pass = () => {
		const totals = Object.fromEntries( names.map( ( name ) => [ name, 0 ] ) );
		for ( const [ place, file ] of files.entries() ) {
			for ( const index of names.keys() ) {
				const name = names[ ( index + place + round ) % names.length ];
				totals[ name ] += time( () => compilers[ name ]( file ) );
			}
		}
		round++;
		return totals;
	};
	const { pass: passes } = await interleave( { pass }, { rounds } );
	const added = ( name ) => passes.map( ( it ) => ( it[ name ] - it.bare ) / files.length );
	return compare( what, added( 'ours' ), added( 'peer' ), { target, unit: 'ms a file' } );
}

const babelWith =
	( plugins ) =>
	( { code, filename } ) =>
		babel.transformSync( code, { ...babelOptions( filename ), plugins } );

const swcWith = ( plugin ) => ( file ) => withSwc( file, { pluginPath: plugin } );

const IMPORT = "import { addFilter } from '@wordpress/hooks';\n";
const CALL = "addFilter( 'a', 'b', ( value ) => value );\n";
const SHAPES = {
	'5,000 calls': { size: 5000, write: ( size ) => IMPORT + CALL.repeat( size ) },
	'100 levels of nesting': {
		size: 100,
		write: ( size ) => IMPORT + `run( () => { ${ CALL }`.repeat( size ) + '} );'.repeat( size ),
	},
};

async function compareGrowth( compiler, compile, shape, { size, write } ) {
	const [ large, small ] = [ size, size / 5 ].map( ( it ) => ( { code: write( it ) } ) );
	const samples = await interleave(
		{
			large: () => time( () => compile( large ) ),
			small: () => time( () => Array.from( { length: 5 }, () => compile( small ) ) ),
		},
		{ rounds: 15, warmUp: 2 }
	);
	return compare( `${ compiler }, ${ shape }`, samples.large, samples.small );
}

export async function addedTime() {
	const files = await readCorpus();
	const refresh = [ resolve( 'react-refresh/babel' ), { skipEnvCheck: true } ];
	return [
		await compareAddedTime(
			'Babel plugin',
			files,
			{
				bare: babelWith( [] ),
				ours: babelWith( [ BABEL_PLUGIN ] ),
				peer: babelWith( [ refresh ] ),
			},
			{ rounds: 15, target: 0.33 }
		),
		await compareAddedTime(
			'SWC plugin',
			files,
			{
				bare: ( file ) => withSwc( file, { plugin: false } ),
				ours: swcWith( SWC_PLUGIN ),
				peer: swcWith( SWC_PEER ),
			},
			{ rounds: 3, target: 0.8 }
		),
	];
}

export async function growth() {
	// Without indentation, which alone grows with the square of the depth.
	const compilers = {
		'Babel with the plugin': ( file ) => withBabel( file, { compact: true } ),
		'SWC with the plugin': ( file ) => withSwc( file, { minify: true } ),
		'SWC with the peer plugin': ( file ) =>
			withSwc( file, { minify: true, pluginPath: SWC_PEER } ),
	};
	const rows = [];
	for ( const [ compiler, compile ] of Object.entries( compilers ) ) {
		for ( const [ name, shape ] of Object.entries( SHAPES ) ) {
			rows.push( await compareGrowth( compiler, compile, name, shape ) );
		}
	}
	return rows;
}
