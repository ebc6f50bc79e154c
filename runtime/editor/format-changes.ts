/** Tells other layers that an update may have changed how some block types parse or save. */
import { wp } from '../wordpress';

export interface FormatChange {
	/** Block types that were added, replaced or removed, or whose `save` may write other markup. */
	names: string[];
	/** The saved files, as messages name them. Empty if no save is known to have caused it. */
	files: string[];
}

const listeners: Array< ( change: FormatChange ) => void > = [];
const pendingNames = new Set< string >();

/** The listener runs once for each such update, after it is committed and the editor has heard. */
export function onFormatChange( listener: ( change: FormatChange ) => void ): void {
	listeners.push( listener );
}

/** @param names The block types, or "all" for a filter of every block's markup. */
export function noteFormatChange( names: Iterable< string > | 'all' ): void {
	const all = () => ( wp().blocks?.getBlockTypes() ?? [] ).map( ( { name } ) => name );
	for ( const name of names === 'all' ? all() : names ) {
		pendingNames.add( name );
	}
}

/** The block types that were noted since the last call. */
export function takeFormatChanges(): string[] {
	const names = [ ...pendingNames ];
	pendingNames.clear();
	return names;
}

export function announceFormatChange( change: FormatChange ): void {
	if ( change.names.length ) {
		listeners.forEach( ( listener ) => listener( change ) );
	}
}
