// What the preset and `withBlockRefresh` have to decide exactly as wp-scripts does.
import path from 'node:path';

/** On this flag, wp-scripts' config adds Fast Refresh's webpack plugin. */
export const hasHotFlag = (): boolean =>
	process.argv.slice( 2 ).some( ( argument ) => argument.split( '=' )[ 0 ] === '--hot' );

function resolveFrom( folder: string, request: string ): string | undefined {
	try {
		return require.resolve( request, { paths: [ folder ] } );
	} catch {
		return undefined;
	}
}

/** Finds the copy that wp-scripts would use, which pnpm hides from the project. */
export function resolveFromWpScripts( request: string, root: string ): string | undefined {
	const scripts = resolveFrom( root, '@wordpress/scripts/package.json' );
	return resolveFrom( scripts ? path.dirname( scripts ) : root, request );
}
