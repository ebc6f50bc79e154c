/** Tells other layers that an update may have changed how some block types parse or save. */
import type { Save } from '../../shared/save';

export interface FormatChange {
	/** Block types that were added, replaced or removed, or whose `save` may write other markup. */
	names: string[];
	/** The saved files, as messages name them. Empty if no save is known to have caused it. */
	files: string[];
	save: Save;
}

const listeners: Array< ( change: FormatChange ) => void > = [];

/** The listener runs once for each such update, after it is committed and the editor has heard. */
export function onFormatChange( listener: ( change: FormatChange ) => void ): void {
	listeners.push( listener );
}

export function announceFormatChange( change: FormatChange ): void {
	if ( change.names.length ) {
		listeners.forEach( ( listener ) => listener( change ) );
	}
}
