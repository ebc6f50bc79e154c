import fs from 'node:fs';
import path from 'node:path';
import type { Project } from '../project';
import { cacheFolder, PACKAGE_ROOT } from '../shared/packages';
import { shortHash, type ServedConfig } from '../webpack-like/target';

/** The files in a project's root that its loaders may read, with no word to the bundler. */
const SETTINGS =
	/^(package(-lock)?\.json|.*\.lockb?|pnpm-lock\.yaml|[jt]sconfig.*|.*\.config\..*|\..*rc(\..*)?|browserslist|\.env.*)$/;

/** Everything in a config that could change what a module compiles to. */
function describe( config: ServedConfig ): string {
	const seen = new WeakSet< object >();
	return JSON.stringify( { ...config, devServer: undefined }, ( _, value ) => {
		if ( typeof value === 'function' || value instanceof RegExp || typeof value === 'bigint' ) {
			return String( value );
		}
		if ( typeof value === 'object' && value ) {
			return seen.has( value ) ? undefined : seen.add( value ) && value;
		}
		return value;
	} );
}

/** Has Rspack keep its modules on disk, for as long as nothing that made them has changed. */
export function withCache( config: ServedConfig, index: number, project: Project ): ServedConfig {
	const { root, variant } = project;
	if ( config.cache === false ) {
		return config;
	}
	const files = [
		...fs.readdirSync( root ).filter( ( name ) => SETTINGS.test( name ) ),
		// The config, and the files of the project that it has loaded.
		...Object.keys( require.cache ).filter( ( file ) => ! file.includes( 'node_modules' ) ),
		path.join( PACKAGE_ROOT, 'swc', 'plugin.wasm' ),
		__filename,
	];
	const stamps = files.map( ( file ) => {
		const stats = fs.statSync( path.resolve( root, file ), { throwIfNoEntry: false } );
		return [ file, stats?.size, stats?.mtimeMs ];
	} );
	const variables = Object.entries( process.env ).filter( ( [ name ] ) =>
		/^(WP_|BABEL_|BROWSERSLIST|SASS_|NODE_ENV)/.test( name )
	);
	const version = shortHash( JSON.stringify( [ describe( config ), stamps, variables ] ) );
	const name = shortHash( `${ index } ${ config.output?.path } ${ variant }` );
	const directory = path.join( cacheFolder( root ), 'rspack', name );
	const cache = { type: 'persistent', version, storage: { type: 'filesystem', directory } };
	// webpack's types have no such cache.
	return { ...config, cache: cache as unknown as ServedConfig[ 'cache' ] };
}
