import { createHash } from 'node:crypto';
import path from 'node:path';
import type { Compiler, Configuration } from 'webpack';
import { flagValues, variantOfCommand } from '../wp-scripts';

/** webpack's own types leave `devServer` to the dev server's. */
export type ServedConfig = Configuration & { devServer?: object | false };

/** One config's place on disk and on the page. */
export interface Target {
	root: string;
	outputPath: string;
	/** The folder, inside the output, for everything that only hot reloading needs. */
	folder: string;
	/** Differs between any two builds that can meet on one page. */
	id: string;
	/** The absolute paths of the files that it copies, which the PHP watcher leaves to it. */
	copiedSources: Set< string >;
}

export function describeTarget( config: Configuration, index: number ): Target {
	const root = config.context ?? process.cwd();
	// The CLI applies its flags only after it has loaded the config.
	const outputPath = path.resolve(
		flagValues( '--output-path', '-o' ).at( -1 ) ?? config.output?.path ?? 'dist'
	);
	const variant = variantOfCommand();
	const folder = [ 'block-refresh', variant && shortHash( variant ), index && index + 1 ]
		.filter( Boolean )
		.join( '-' );
	const id = `block-refresh-${ shortHash( outputPath + folder ) }`;
	return { root, outputPath, folder, id, copiedSources: new Set() };
}

export const shortHash = ( content: string | Buffer ) =>
	createHash( 'sha256' ).update( content ).digest( 'hex' ).slice( 0, 10 );

/** Where an asset is written: its name may hold a query, or start with `./`. */
export const fileOfAsset = ( name: string ) => path.posix.normalize( name.split( '?' )[ 0 ] );

export const BROWSER_CODE = path.join( __dirname, '..', '..', 'runtime' );

export const isRspack = ( compiler: Compiler ): boolean => 'rspack' in compiler;

export const withPlugins = < T extends Configuration >(
	config: T,
	...plugins: NonNullable< Configuration[ 'plugins' ] >
): T => ( { ...config, plugins: [ ...( config.plugins ?? [] ), ...plugins ] } );
