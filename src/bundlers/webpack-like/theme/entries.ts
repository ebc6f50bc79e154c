import path from 'node:path';
import type { Configuration, EntryObject } from 'webpack';
import type { Entry } from '../../../project/assets';
import { withoutEntryWarning } from '../../../project/wp-scripts';

/** A config's own entries, in whichever form it gives them. */
export async function resolveEntries( entry: Configuration[ 'entry' ] ): Promise< EntryObject > {
	if ( typeof entry === 'function' ) {
		// A theme need have no block and no src/index.js.
		return resolveEntries( await withoutEntryWarning( entry ) );
	}
	return typeof entry === 'string' || Array.isArray( entry ) ? { main: entry } : ( entry ?? {} );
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
