// What hot reloading needs of each `block.json`.
import path from 'node:path';
import type { Compiler, Configuration } from 'webpack';
import type { PageServer } from '../../../server';
import { readIfPresent } from '../../../server/disk';
import {
	fileNamedBy,
	isBlockJson,
	listOf,
	parseMetadata,
	referenceTo,
} from '../../../shared/block-json';
import { asInProduction, hasRole } from '../../../project/wp-scripts';
import { runtimeFile } from '../compile/shared-runtime';
import { writerOf } from '../output/writer';
import type { Target } from '../target';

export function withDevelopmentBlockJson( config: Configuration, target: Target ): Configuration {
	const plugins = ( config.plugins ?? [] ).map( ( plugin ) =>
		hasRole( plugin, 'copy' ) ? asInProduction( plugin, target.root ) : plugin
	);
	const importBlockJson = {
		test: /\.[cm]?[jt]sx?$/,
		exclude: /node_modules/,
		enforce: 'post' as const,
		loader: path.join( __dirname, 'block-json-loader.js' ),
	};
	const rules = [ ...( config.module?.rules ?? [] ), importBlockJson ];
	return { ...config, plugins, module: { ...config.module, rules } };
}

/**
 * A page that shows a block needs the client even if the block has no script of its own there.
 *
 * @return A function that takes it out again, and says whether any block had it. Call it before the
 * runtime goes: PHP's `realpath` remembers a deleted `.asset.php`, which WordPress then requires.
 */
export function addClientToBlocks(
	compiler: Compiler,
	target: Target,
	{ buildFiles }: PageServer
): () => boolean {
	const versions = new Map< string, { plain: Buffer; hot: Buffer } >();

	writerOf( compiler ).add( 'add the client to blocks', ( { files, isFirst } ) => {
		for ( const [ file, emitted ] of files ) {
			const metadata = isBlockJson( file ) ? parseMetadata( emitted.content ) : {};
			if ( ! metadata.name ) {
				continue;
			}
			for ( const field of [ 'editorScript', 'viewScript' ] ) {
				const scripts = listOf( metadata[ field ] );
				if ( ! scripts.some( ( script ) => fileNamedBy( file, script ) ) ) {
					// Last, because WordPress numbers the handles by position.
					metadata[ field ] = [ ...scripts, referenceTo( file, runtimeFile( target ) ) ];
				}
			}
			const place = path.join( target.outputPath, file );
			const [ plain, hot ] = [
				emitted.content,
				Buffer.from( JSON.stringify( metadata, null, 2 ) ),
			];
			versions.set( place, { plain, hot } );
			emitted.content = hot;
			// To the pages that have stayed open since the last run, this block has not changed.
			if ( isFirst && readIfPresent( place )?.equals( plain ) ) {
				buildFiles.write( place, hot );
			}
		}
	} );

	return () => {
		const own = [ ...versions ].filter( ( [ file, { hot } ] ) =>
			readIfPresent( file )?.equals( hot )
		);
		own.forEach( ( [ file, { plain } ] ) => buildFiles.writeNow( file, plain ) );
		return own.some( ( [ , { hot } ] ) => hot.includes( runtimeFile( target ) ) );
	};
}
