// Decides whether `start` runs a bundler at all.
import fs from 'node:fs';
import path from 'node:path';
import { hasManifest } from '../../project/assets';
import type { Flags } from '../../project/flags';
import { checkHeaderFiles, findMainFile, hasConnectLine } from '../../project/main-file';
import { readPackage } from '../../shared/packages';
import { resolveFromWpScripts, sourceFolder } from '../../project/wp-scripts';

/** The files from which wp-scripts builds when nothing names its entries. */
function hasDefaultSources( root: string ): boolean {
	const folder = path.resolve( root, sourceFolder() );
	const isEntry = ( file: string ) => /^index\.[cm]?[jt]sx?$|(^|[\\/])block\.json$/.test( file );
	return (
		!! fs.statSync( folder, { throwIfNoEntry: false } )?.isDirectory() &&
		fs.readdirSync( folder, { recursive: true, encoding: 'utf8' } ).some( isEntry )
	);
}

/**
 * Whether this is a theme or a plugin for which wp-scripts has nothing to build. One that asks for
 * wp-scripts and has not installed it is not, so that the user is told to install it.
 */
export function hasNoBuild( root: string, flags: Flags ): boolean {
	const asksForBuild =
		flags.choosesBuild ||
		hasManifest( root ) ||
		/\bwp-scripts\s+(start|build)(?![\w-])/.test(
			JSON.stringify( readPackage( root ).scripts ?? {} )
		);
	if ( asksForBuild ) {
		return false;
	}
	if ( ! findMainFile( root ) && ! hasConnectLine( root ) ) {
		checkHeaderFiles( root );
		return false;
	}
	const hasWpScripts =
		resolveFromWpScripts( '@wordpress/scripts/package.json', root ) ||
		JSON.stringify( readPackage( root ) ).includes( '"@wordpress/scripts"' );
	const hasConfig = fs.readdirSync( root ).some( ( it ) => it.startsWith( 'webpack.config.' ) );
	if ( ! hasConfig && ! hasDefaultSources( root ) ) {
		// With wp-scripts, the first block may be yet to come, or this branch may have none.
		return ! hasWpScripts || hasConnectLine( root );
	}
	// WordPress can read blocks from `src` as they are, and `init` has found no tool that builds them.
	return ! hasWpScripts && hasConnectLine( root );
}
