import { existsSync, readdirSync } from 'node:fs';
import path from 'node:path';
import type { Configuration, EntryObject } from 'webpack';
import type { Entry } from '../../assets';

/** A config's own entries, in whichever form it gives them. */
export async function resolveEntries( entry: Configuration[ 'entry' ] ): Promise< EntryObject > {
	if ( typeof entry === 'function' ) {
		return isFruitlessSearch( entry ) ? {} : resolveEntries( await entry() );
	}
	return typeof entry === 'string' || Array.isArray( entry ) ? { main: entry } : ( entry ?? {} );
}

/**
 * wp-scripts looks for blocks, then for src/index.js. In a theme that has neither, it would warn on
 * every rebuild that there is no entry.
 */
function isFruitlessSearch( entry: () => unknown ): boolean {
	if ( ! String( entry ).includes( 'No entry file discovered' ) || process.env.WP_ENTRY ) {
		return false;
	}
	const folder = process.env.WP_SOURCE_PATH || 'src';
	return ! (
		existsSync( folder ) &&
		readdirSync( folder, { recursive: true, encoding: 'utf8' } ).some(
			( file ) => path.basename( file ) === 'block.json' || /^index\.[jt]sx?$/.test( file )
		)
	);
}

/** Adds the manifest's entries, each under its own name unless another source has that name. */
export function mergeEntries(
	own: EntryObject,
	added: Entry[]
): { entries: EntryObject; names: Map< string, string > } {
	const entries = { ...own };
	const names = new Map< string, string >();
	for ( const entry of added ) {
		const isTaken = ( name: string ) => {
			const other = Object.hasOwn( entries, name ) && entries[ name ];
			return other && ( typeof other !== 'string' || path.resolve( other ) !== entry.source );
		};
		let { name } = entry;
		while ( isTaken( name ) ) {
			name += `-${ entry.type }`;
		}
		entries[ name ] = entry.source;
		names.set( entry.name, name );
	}
	return { entries, names };
}
