// What hot reloading needs of each `block.json`.
import path from 'node:path';
import type { Compiler, Configuration } from 'webpack';
import {
	fileNamedBy,
	isBlockJson,
	listOf,
	parseMetadata,
	referenceTo,
} from '../../shared/block-json';
import { asInProduction, hasRole } from '../../wp-scripts';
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

/** A page that shows a block needs the client even if the block has no script of its own there. */
export function addClientToBlocks( compiler: Compiler, target: Target ): void {
	writerOf( compiler ).add( 'add the client to blocks', ( { files } ) => {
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
			emitted.content = Buffer.from( JSON.stringify( metadata, null, 2 ) );
		}
	} );
}
