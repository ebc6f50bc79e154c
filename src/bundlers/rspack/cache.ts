import fs from 'node:fs';
import path from 'node:path';
import type { Project } from '../../project';
import { shortHash } from '../../shared/file-state';
import { cacheFolder, PACKAGE_ROOT } from '../../shared/packages';
import type { ServedConfig } from '../webpack-like/target';

/** The files that a package manager or a loader may read without telling the bundler. */
const SETTINGS =
	/^(package(-lock)?\.json|npm-shrinkwrap\.json|.*\.lockb?|pnpm-lock\.yaml|[jt]sconfig.*|.*\.config\..*|\..*rc(\..*)?|browserslist|\.env.*)$/;

/** npm, pnpm and Yarn write these with each install, which may come long after the lock file changed. */
const INSTALL_RECORDS = [
	'.package-lock.json',
	'.modules.yaml',
	'.yarn-integrity',
	'.yarn-state.yml',
].map( ( name ) => path.join( 'node_modules', name ) );

/**
 * Lists the config files, lockfiles and install records of this package and of each package above
 * it, such as the root of a workspace.
 */
function findSettings( folder: string ): string[] {
	const parent = path.dirname( folder );
	const own = fs.existsSync( path.join( folder, 'package.json' ) )
		? [
				...fs.readdirSync( folder ).filter( ( name ) => SETTINGS.test( name ) ),
				...INSTALL_RECORDS,
			]
		: [];
	return [
		...own.map( ( name ) => path.join( folder, name ) ),
		...( parent === folder ? [] : findSettings( parent ) ),
	];
}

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
		...findSettings( root ),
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
