// Runs random files as they are and through each plugin, and compares their exports, calls and errors.
import { createRequire } from 'node:module';
import vm from 'node:vm';
import { transformSync } from 'esbuild';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { withMethodTracked } from '../../../runtime/swap/tracking/methods.ts';
import apis from '../../../src/transform/apis.json';
import { withBabel, withSwc } from './compilers.mjs';
import { randomSource } from './random-source.mjs';

const SEED = Number( process.env.SEED ?? 1 );
const RUNS = Number( process.env.RUNS ?? 200 );
const TYPESCRIPT = createRequire( import.meta.url ).resolve( '@babel/preset-typescript' );

const COMPILERS = {
	Babel: ( file, plugin ) => withBabel( file, { plugin, presets: [ TYPESCRIPT ] } ),
	SWC: ( file, plugin ) => withSwc( file, { plugin } ),
	'SWC with runPluginFirst': ( file, plugin ) =>
		withSwc( file, { plugin, runPluginFirst: true } ),
};

/** Files that one compiler or both once got wrong. They run whatever the seed. */
const FOUND = [
	[ 'export const { module, other } = { module: 1, other: 2 }; wp.hooks.addFilter();' ],
	[ 'ReactDOM.createRoot();' ],
	[ 'new ( class { constructor( private wp ) { wp.hooks.addFilter(); } } )( own.wp );' ],
	[ 'namespace module { export const a = 1; } wp.hooks.addFilter( module.a );' ],
	[ 'wp?.plugins.registerPlugin();', [ 'wp', 'plugins' ] ],
	[ 'wp?.plugins.registerPlugin.call( own );', [ 'wp', 'plugins', 'registerPlugin' ] ],
	[ `declare const require: any; require( '@wordpress/hooks' ).addFilter();` ],
].map( ( [ code, missing = [] ] ) => [ { filename: 'index.ts', code, missing } ] );

const describeValue = ( value ) =>
	JSON.stringify( value, ( _, it ) => ( typeof it === 'function' ? 'a function' : it ) );

/** Objects with the shape of WordPress's globals, whose functions log their calls. */
function createGlobals( label, log ) {
	const globals = { label };
	for ( const api of apis.filter( ( it ) => it.global ) ) {
		const holder = api.global
			.split( '.' )
			.reduce(
				( it, key ) => ( it[ key ] ??= { label: `${ it.label }.${ key }` } ),
				globals
			);
		holder[ api.name ] = function ( ...args ) {
			log.push( `${ holder.label }.${ api.name }( ${ args } ) on ${ this?.label }` );
			return 'result';
		};
		holder[ api.name ].label = `${ holder.label }.${ api.name }`;
	}
	return globals;
}

/** What the compiled file does, and which of its calls go through the tracker. */
function run( code, missing ) {
	const [ log, tracked ] = [ [], [] ];
	const [ page, bundled, own ] = [ 'page', 'page', 'own' ].map( ( it ) =>
		createGlobals( it, log )
	);
	if ( missing.length ) {
		missing.slice( 0, -1 ).reduce( ( it, key ) => it[ key ], page )[ missing.at( -1 ) ] =
			undefined;
	}

	const track = ( name, value ) =>
		typeof value !== 'function'
			? value
			: function ( ...args ) {
					tracked.push( `${ name }: ${ value.label }` );
					return value.apply( this, args );
				};
	const module = { exports: {}, hot: {} };
	function createDisposer( _, hot ) {
		if ( hot !== module.hot ) {
			log.push( 'The tracker did not get module.hot.' );
		}
		return {
			track,
			trackOn: ( name, object ) => withMethodTracked( object, ( it ) => track( name, it ) ),
		};
	}
	function require( request ) {
		const api = apis.find( ( it ) => it.package === request );
		const holder = api?.global.split( '.' ).reduce( ( it, key ) => it[ key ], bundled );
		// This namespace has no label, since `namespace.default()` is allowed to lose its `this`.
		const namespace = api?.export && { __esModule: true, default: holder[ api.name ] };
		return namespace ?? holder ?? { createDisposer };
	}
	const step = ( value ) => ( log.push( describeValue( value ) ), value );

	const script = /^(import|export) /m.test( code )
		? `'use strict';${ transformSync( code, { format: 'cjs', logLevel: 'silent' } ).code }`
		: code;
	const globals = { ...page, window: page, globalThis: page, own, step, module, require };
	try {
		vm.compileFunction( script, [], { contextExtensions: [ globals ] } )();
	} catch ( error ) {
		log.push( `Uncaught ${ error.name }` );
	}
	return { tracked, meaning: { log, exports: describeValue( module.exports ) } };
}

test( 'neither plugin changes what a file does, and both track the same calls', () => {
	const seen = { tracked: 0, own: 0, errors: 0 };
	const property = fc.property( randomSource, ( file ) => {
		const results = Object.entries( COMPILERS ).map( ( [ name, compile ] ) => {
			const [ plain, { code } ] = [ compile( file, false ), compile( file, {} ) ];
			const result = run( code, file.missing );
			expect( result.meaning, `${ name }:\n${ code }` ).toEqual(
				run( plain.code, file.missing ).meaning
			);
			return { ...result, message: `${ name }:\n${ code }` };
		} );
		const [ { tracked, meaning } ] = results;
		for ( const result of results ) {
			expect( result.tracked, result.message ).toEqual( tracked );
		}
		expect( tracked.filter( ( it ) => it.includes( ': own' ) ) ).toEqual( [] );

		seen.tracked += tracked.length;
		seen.own += meaning.log.filter( ( it ) => it?.startsWith( 'own' ) ).length;
		seen.errors += meaning.log.filter( ( it ) => it?.includes( 'TypeError' ) ).length;
	} );
	fc.assert( property, { seed: SEED, numRuns: RUNS + FOUND.length, examples: FOUND } );
	// The files must not all have failed at their first line, or have been left untouched.
	expect( Math.min( ...Object.values( seen ) ), JSON.stringify( seen ) ).toBeGreaterThan(
		RUNS / 10
	);
}, 600_000 );
