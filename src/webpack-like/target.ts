import { createHash } from 'node:crypto';
import path from 'node:path';
import type { Configuration, WebpackPluginInstance } from 'webpack';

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
}

export function describeTarget( config: Configuration, index: number ): Target {
	const root = config.context ?? process.cwd();
	const outputPath = config.output?.path ?? path.resolve( 'dist' );
	const folder = index === 0 ? 'block-refresh' : `block-refresh-${ index + 1 }`;
	return { root, outputPath, folder, id: `block-refresh-${ shortHash( outputPath + folder ) }` };
}

export const shortHash = ( content: string | Buffer ) =>
	createHash( 'sha256' ).update( content ).digest( 'hex' ).slice( 0, 10 );

/** Where an asset is written: its name may hold a query, or start with `./`. */
export const fileOfAsset = ( name: string ) => path.posix.normalize( name.split( '?' )[ 0 ] );

export const BROWSER_CODE = path.join( __dirname, '..', '..', 'runtime' );

/** Another package's plugin, with the settings that it keeps in public fields. */
export interface ForeignPlugin extends WebpackPluginInstance {
	options?: object;
	patterns?: CopyPattern[];
}

export interface CopyPattern {
	from?: string;
	context?: string;
	info?: object;
	transform?: ( content: Buffer, file: string ) => string | Buffer | Promise< string | Buffer >;
}

/** Plugins are known by name, since wp-scripts has its own copies of their packages. */
export const isPlugin = ( plugin: unknown, name: string ): plugin is ForeignPlugin =>
	( plugin as object | null )?.constructor?.name === name;

/** A second instance of a plugin's class. The first may be shared with another config. */
export const withOptions = ( plugin: ForeignPlugin, options: object ) =>
	new ( plugin.constructor as new ( options: object ) => ForeignPlugin )( options );
