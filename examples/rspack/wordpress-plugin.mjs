// What wp-scripts does for WordPress. Its own dependency extraction plugin throws under Rspack.
import mapping from '@wordpress/dependency-extraction-webpack-plugin/lib/util';
import { readSource } from './source-folder.mjs';

const { defaultRequestToExternal, defaultRequestToHandle } = mapping;

const php = ( text ) => `'${ text.replace( /['\\]/g, '\\$&' ) }'`;

/** The handles of the WordPress scripts that some chunks import. */
function dependenciesOf( chunks, { chunkGraph, compiler } ) {
	const handles = chunks
		.flatMap( ( chunk ) => chunkGraph.getChunkModules( chunk ) )
		.flatMap( ( module ) => module.modules ?? module )
		.filter( ( module ) => module instanceof compiler.rspack.ExternalModule )
		.map( ( { userRequest } ) => defaultRequestToHandle( userRequest ) ?? userRequest );
	return [ ...new Set( handles ) ].sort();
}

/** Builds the blocks in a folder, leaves WordPress's packages out, and writes what PHP reads. */
export class WordPressPlugin {
	#source;
	#found;
	/** What each file of ours was last written from. */
	#versionByName = new Map();

	constructor( source ) {
		this.#source = source;
	}

	/** For the config's `entry`. Rspack asks before each build, so it finds a new block. */
	findEntries() {
		this.#found = readSource( this.#source );
		return this.#found.entries;
	}

	apply( compiler ) {
		const { Compilation, ExternalsPlugin } = compiler.rspack;

		new ExternalsPlugin( 'window', ( { request }, callback ) =>
			callback( undefined, defaultRequestToExternal( request ) )
		).apply( compiler );

		compiler.hooks.thisCompilation.tap( 'WordPressPlugin', ( compilation ) =>
			compilation.hooks.processAssets.tap(
				{ name: 'WordPressPlugin', stage: Compilation.PROCESS_ASSETS_STAGE_ANALYSE },
				() => {
					const runtime = compilation.namedChunks.get( 'runtime' );
					this.#emitCopies( compilation, runtime );
					this.#emitAssetFiles( compilation, runtime );
				}
			)
		);
	}

	#emitCopies( compilation, runtime ) {
		// Watching the top folder alone would miss a save that is made below it during a build.
		compilation.contextDependencies.addAll( this.#found.folders );
		compilation.errors.push( ...this.#found.errors );
		for ( const { name, version, render } of this.#found.copies ) {
			this.#emit( compilation, name, version, () => render( runtime && 'runtime.js' ) );
		}
	}

	#emitAssetFiles( compilation, runtime ) {
		const emit = ( name, chunks, more = '' ) => {
			const version = chunks.map( ( { hash } ) => hash.slice( 0, 8 ) ).join( '' );
			this.#emit( compilation, `${ name }.asset.php`, version, () => {
				const handles = dependenciesOf( chunks, compilation ).map( php ).join( ', ' );
				return `<?php return array( 'dependencies' => array( ${ handles } ), 'version' => ${ php( version ) }${ more } );\n`;
			} );
		};
		for ( const [ name, entrypoint ] of compilation.entrypoints ) {
			const chunks = [ ...entrypoint.getEntrypointChunk().getAllReferencedChunks() ];
			// The runtime changes with every build, and has a version of its own.
			emit(
				name,
				chunks.filter( ( chunk ) => chunk !== runtime )
			);
		}
		if ( runtime ) {
			// Under one handle, WordPress loads it once however many blocks name it.
			const handle = php( `${ compilation.outputOptions.uniqueName }-runtime` );
			emit( 'runtime', [ runtime ], `, 'handle' => ${ handle }` );
		}
	}

	/** With many blocks, writing every file again would take most of a rebuild's time. */
	#emit( compilation, name, version, render ) {
		const { options, rspack } = compilation.compiler;
		if ( options.output.clean || this.#versionByName.get( name ) !== version ) {
			this.#versionByName.set( name, version );
			compilation.emitAsset( name, new rspack.sources.RawSource( render() ) );
		}
	}
}
