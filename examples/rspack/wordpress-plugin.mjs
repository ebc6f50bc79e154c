// What wp-scripts does for WordPress. Its own dependency extraction plugin throws under Rspack.
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import mapping from '@wordpress/dependency-extraction-webpack-plugin/lib/util';

const SCRIPT_FIELDS = [ 'editorScript', 'script', 'viewScript' ];
const { defaultRequestToExternal, defaultRequestToHandle } = mapping;

const withoutExtension = ( file ) => file.replace( /\.m?[jt]sx?$/, '' );
const isFile = ( script ) => script.startsWith( 'file:' );
const php = ( text ) => `'${ text.replace( /['\\]/g, '\\$&' ) }'`;

const metadataByFile = new Map();
const errorByFile = new Map();

/** A broken block.json gives its last good content: throwing would end the dev server. */
function readBlockJson( file ) {
	try {
		metadataByFile.set( file, JSON.parse( readFileSync( file, 'utf8' ) ) );
		errorByFile.delete( file );
	} catch ( error ) {
		errorByFile.set( file, new Error( `${ file } is not valid JSON: ${ error.message }` ) );
	}
	return { ...metadataByFile.get( file ) };
}

/** One entry for each script that a block.json names. */
export function blockEntries( source ) {
	const entries = {};
	errorByFile.clear();
	for ( const name of readdirSync( source, { recursive: true } ) ) {
		if ( path.basename( name ) !== 'block.json' ) {
			continue;
		}
		const metadata = readBlockJson( path.join( source, name ) );
		const scripts = SCRIPT_FIELDS.flatMap( ( field ) => metadata[ field ] ?? [] );
		for ( const script of scripts.filter( isFile ) ) {
			const entry = withoutExtension(
				path.join( name, '..', script.slice( 'file:'.length ) )
			);
			entries[ entry.replaceAll( path.sep, '/' ) ] = path.join( source, entry );
		}
	}
	return entries;
}

/** Points block.json at the built scripts, with the shared runtime first if there is one. */
function rewriteBlockJson( file, runtime ) {
	const metadata = readBlockJson( path.resolve( file ) );
	for ( const field of SCRIPT_FIELDS.filter( ( name ) => metadata[ name ] ) ) {
		const scripts = [ metadata[ field ] ]
			.flat()
			.map( ( script ) =>
				isFile( script ) ? `${ withoutExtension( script ) }.js` : script
			);
		if ( runtime ) {
			const relative = path.relative( path.dirname( file ), runtime );
			scripts.unshift( `file:${ relative.replaceAll( path.sep, '/' ) }` );
		}
		metadata[ field ] = scripts;
	}
	return JSON.stringify( metadata, null, '\t' );
}

/** The handles of the WordPress scripts that some chunks import. */
function dependenciesOf( chunks, { chunkGraph, compiler } ) {
	const handles = chunks
		.flatMap( ( chunk ) => chunkGraph.getChunkModules( chunk ) )
		.flatMap( ( module ) => module.modules ?? module )
		.filter( ( module ) => module instanceof compiler.rspack.ExternalModule )
		.map( ( { userRequest } ) => defaultRequestToHandle( userRequest ) ?? userRequest );
	return [ ...new Set( handles ) ].sort();
}

// Listing modules crosses into Rust, so do it only for an entry that has changed.
const knownByEntry = new Map();

function emitAssetFiles( compilation ) {
	const emit = ( chunk, chunks, more = '' ) => {
		const version = php( chunks.map( ( { hash } ) => hash.slice( 0, 8 ) ).join( '' ) );
		if ( knownByEntry.get( chunk.name )?.version !== version ) {
			const handles = dependenciesOf( chunks, compilation );
			knownByEntry.set( chunk.name, {
				version,
				dependencies: handles.map( php ).join( ', ' ),
			} );
		}
		const { dependencies } = knownByEntry.get( chunk.name );
		compilation.emitAsset(
			`${ chunk.name }.asset.php`,
			new compilation.compiler.rspack.sources.RawSource(
				`<?php return array( 'dependencies' => array( ${ dependencies } ), 'version' => ${ version }${ more } );\n`
			)
		);
	};
	for ( const entrypoint of compilation.entrypoints.values() ) {
		const chunk = entrypoint.getEntrypointChunk();
		emit( chunk, [ ...chunk.getAllReferencedChunks() ] );
	}
	const runtime = compilation.namedChunks.get( 'runtime' );
	if ( runtime ) {
		// Under one handle, WordPress loads it once however many blocks name it.
		const handle = php( `${ compilation.outputOptions.uniqueName }-runtime` );
		emit( runtime, [ runtime ], `, 'handle' => ${ handle }` );
	}
}

const writtenByName = new Map();

/** Rspack would write every copy and .asset.php file again after each save. */
function dropUnchangedFiles( compilation ) {
	for ( const name of Object.keys( compilation.assets ) ) {
		if ( /(\.php|block\.json)$/.test( name ) ) {
			const content = String( compilation.assets[ name ].source() );
			if ( writtenByName.get( name ) === content ) {
				compilation.deleteAsset( name );
			}
			writtenByName.set( name, content );
		}
	}
}

/** Leaves WordPress's packages out, writes .asset.php files, and copies block.json and PHP. */
export class WordPressPlugin {
	constructor( source ) {
		this.source = source;
	}

	apply( compiler ) {
		const { Compilation, CopyRspackPlugin, ExternalsPlugin } = compiler.rspack;
		const context = this.source;
		const runtime =
			compiler.options.optimization.runtimeChunk && path.join( context, 'runtime.js' );

		new ExternalsPlugin( 'window', ( { request }, callback ) =>
			callback( undefined, defaultRequestToExternal( request ) )
		).apply( compiler );

		const transform = ( _, file ) => rewriteBlockJson( file, runtime );
		new CopyRspackPlugin( {
			patterns: [
				{ from: '**/block.json', context, transform },
				{ from: '**/*.php', context, noErrorOnMissing: true },
			],
		} ).apply( compiler );

		compiler.hooks.thisCompilation.tap( 'WordPressPlugin', ( compilation ) =>
			compilation.hooks.processAssets.tap(
				{ name: 'WordPressPlugin', stage: Compilation.PROCESS_ASSETS_STAGE_ANALYSE },
				() => {
					compilation.errors.push( ...errorByFile.values() );
					emitAssetFiles( compilation );
					if ( compiler.watchMode && ! compiler.options.output.clean ) {
						dropUnchangedFiles( compilation );
					}
				}
			)
		);
	}
}
