import path from 'node:path';
import type { Compiler, Configuration } from 'webpack';
import type { Build, Project } from '../../project';
import { shortHash } from '../../shared/file-state';

/** webpack's own types leave `devServer` to the dev server's. */
export type ServedConfig = Configuration & { devServer?: object | false };

/** One config's place on disk and on the page. */
export interface Target {
	/** The project's root. */
	root: string;
	/** The config's `context`. */
	context: string;
	outputPath: string;
	/** The folder, inside the output, for everything that only hot reloading needs. */
	folder: string;
	/** Differs between any two builds that can meet on one page. */
	id: string;
}

/** @param index Its place among the configs that build classic scripts. */
export function describeTarget( project: Project, build: Build, index: number ): Target {
	const { root, variant } = project;
	const { context, outputFolder: outputPath } = build;
	const folder = [ 'block-refresh', variant && shortHash( variant ), index && index + 1 ]
		.filter( Boolean )
		.join( '-' );
	const id = `block-refresh-${ shortHash( outputPath + folder ) }`;
	return { root, context, outputPath, folder, id };
}

/** Where an asset is written: its name may hold a query or a fragment, or start with `./`. */
export const fileOfAsset = ( name: string ) => path.posix.normalize( name.split( /[?#]/ )[ 0 ] );

export const BROWSER_CODE = path.join( __dirname, '..', '..', '..', 'runtime' );

export const isRspack = ( compiler: Compiler ): boolean => 'rspack' in compiler;

const added = new WeakSet< object >();

/** Adds plugins of this package. */
export function withPlugins< T extends Configuration >(
	config: T,
	...plugins: NonNullable< Configuration[ 'plugins' ] >
): T {
	plugins.forEach( ( plugin ) => plugin && added.add( plugin ) );
	return { ...config, plugins: [ ...( config.plugins ?? [] ), ...plugins ] };
}

export const isOwnPlugin = ( plugin: unknown ): boolean => added.has( plugin as object );
