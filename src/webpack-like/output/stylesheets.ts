import path from 'node:path';
import type { Compiler, sources } from 'webpack';
import { fileOfAsset, shortHash } from '../target';

/** The comment by which the client knows a stylesheet that WordPress has inlined. */
export const markerOf = ( compiler: Compiler, file: string ) =>
	`/* block-refresh ${ shortHash( path.join( compiler.outputPath, file ) ) } */`;

export function markStylesheets( compiler: Compiler ): void {
	const { Compilation, sources } = compiler.webpack;
	// webpack skips writing an asset whose source is the object that it wrote last time.
	const markedBySource = new WeakMap< sources.Source, sources.Source >();

	compiler.hooks.thisCompilation.tap( 'BlockRefresh', ( compilation ) => {
		compilation.hooks.processAssets.tap(
			{ name: 'BlockRefresh', stage: Compilation.PROCESS_ASSETS_STAGE_REPORT + 1 },
			( assets ) => {
				for ( const [ name, source ] of Object.entries( assets ) ) {
					if ( ! /\.css(\?|$)/.test( name ) ) {
						continue;
					}
					const marked =
						markedBySource.get( source ) ??
						new sources.RawSource(
							`${ source.source() }\n${ markerOf( compiler, fileOfAsset( name ) ) }`
						);
					markedBySource.set( source, marked );
					assets[ name ] = marked;
				}
			}
		);
	} );
}
