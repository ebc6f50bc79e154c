// Finds and loads packages: the project's own, whatever their versions, and this one.
import { createRequire } from 'node:module';
import path from 'node:path';
import { EncodingError, readText } from './text';
import { UserError } from './user-error';

export const PACKAGE_ROOT = path.join( __dirname, '..', '..', '..' );

/** Loads a module now. It is for a path found at run time, or a package that may not be needed. */
export const load = < T >( request: string ): T => createRequire( __filename )( request );

export function resolveFrom( folder: string, request: string ): string | undefined {
	try {
		return require.resolve( request, { paths: [ folder ] } );
	} catch {
		return undefined;
	}
}

interface PackageFields {
	version?: string;
	type?: string;
	scripts?: Record< string, unknown >;
}

/**
 * The folder's package.json, which counts as empty if it is missing or no JSON. npm accepts one that
 * is not UTF-8, so that is refused: its scripts would be passed over in silence.
 */
export function readPackage( folder: string ): PackageFields {
	try {
		return JSON.parse( readText( path.join( folder, 'package.json' ) ) ) ?? {};
	} catch ( error ) {
		if ( error instanceof EncodingError ) {
			throw error;
		}
		return {};
	}
}

export const isAtLeast = ( version: string, oldest: string ): boolean =>
	version.localeCompare( oldest, 'en', { numeric: true } ) >= 0;

/** Peer ranges would make npm change the project's packages, so versions are checked on use. */
export function checkVersion( name: string, found: string | undefined, oldest: string ): void {
	if ( found && ! isAtLeast( found, oldest ) ) {
		throw new UserError(
			`wp-block-refresh works with ${ name } ${ oldest } and later, and found ${ found }. ` +
				`Run: npm install --save-dev ${ name }@^${ oldest }`
		);
	}
}

/** Where we keep what one run leaves for the next. */
export const cacheFolder = ( root: string ): string =>
	path.join( root, 'node_modules', '.cache', 'wp-block-refresh' );
