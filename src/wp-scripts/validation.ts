// wp-scripts' plugins check their options against schemas, and compiling those takes a tenth of a
// start. Only the options that a project gives need the check.
import Module from 'node:module';
import path from 'node:path';
import { load, resolveFrom } from '../shared/packages';
import { resolveFromWpScripts } from './install';

/** schema-utils has these from version 4.2 on. */
interface Validation {
	needValidate?(): boolean;
	disableValidation(): void;
	enableValidation(): void;
}

export function withoutValidation< T >( run: () => T, root = process.cwd() ): T {
	const copier = resolveFromWpScripts( 'copy-webpack-plugin', root );
	const file = copier && resolveFrom( path.dirname( copier ), 'schema-utils' );
	const validation = file ? load< Validation >( file ) : undefined;
	if ( ! validation?.needValidate?.() ) {
		return run();
	}
	validation.disableValidation();
	try {
		return run();
	} finally {
		validation.enableValidation();
	}
}

/** Has wp-scripts' own config load without the check, whoever requires it. */
export function trustOwnConfig( root: string ): void {
	const file = resolveFromWpScripts( '@wordpress/scripts/config/webpack.config.js', root );
	if ( ! file || require.cache[ file ] ) {
		return;
	}
	// It reads environment variables that a project's config may set first, so it loads no sooner.
	const placeholder = Object.assign( new Module( file ), { loaded: true } );
	require.cache[ file ] = Object.defineProperty( placeholder, 'exports', {
		get() {
			if ( require.cache[ file ] === placeholder ) {
				delete require.cache[ file ];
			}
			return withoutValidation( () => load( file ), root );
		},
	} );
}
