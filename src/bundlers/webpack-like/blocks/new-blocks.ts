import fs from 'node:fs';
import path from 'node:path';
import type { Configuration } from 'webpack';
import type { Project } from '../../../project';
import { entryFinder } from '../../../project/wp-scripts';

/**
 * `entry: { ...config.entry(), admin }` lists the blocks once, at the start. Where an `entry` holds
 * just what wp-scripts would find, this has wp-scripts look again before each build.
 */
export function withNewBlocks( config: Configuration, { root }: Project ): Configuration {
	const { entry, output } = config;
	if (
		typeof entry !== 'object' ||
		Array.isArray( entry ) ||
		! Object.values( entry ).some( isInBlock )
	) {
		return config;
	}
	const findEntries = entryFinder( root, output?.module ? 'module' : 'script' );
	const found = Object.entries( findEntries?.() ?? {} );
	if (
		! findEntries ||
		found.length === 0 ||
		found.some( ( [ name, file ] ) => entry[ name ] !== file )
	) {
		return config;
	}
	const own = { ...entry };
	found.forEach( ( [ name ] ) => delete own[ name ] );
	return { ...config, entry: () => ( { ...findEntries(), ...own } ) };
}

const isInBlock = ( file: unknown ) =>
	typeof file === 'string' && fs.existsSync( path.join( path.dirname( file ), 'block.json' ) );
