// The project's own wp-scripts, and the tools that come with it.
import path from 'node:path';
import { checkVersion, readPackage, resolveFrom } from '../../shared/packages';

const NAME = '@wordpress/scripts';

/** Finds the copy that wp-scripts would use, which pnpm hides from the project. */
export function resolveFromWpScripts( request: string, root: string ): string | undefined {
	const scripts = resolveFrom( root, `${ NAME }/package.json` );
	return (
		( scripts && resolveFrom( path.dirname( scripts ), request ) ) ??
		resolveFrom( root, request )
	);
}

export function versionFromWpScripts( name: string, root: string ): string | undefined {
	const file = resolveFromWpScripts( `${ name }/package.json`, root );
	return file && readPackage( path.dirname( file ) ).version;
}

/** Refuses a wp-scripts that is too old, and returns its version if the project has one. */
export function checkWpScripts( root: string ): string | undefined {
	const version = versionFromWpScripts( NAME, root );
	checkVersion( NAME, version, '24.0.0' );
	return version;
}
