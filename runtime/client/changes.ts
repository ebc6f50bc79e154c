import { reloadPage } from '../reload';
import { isEditor, isEditorFrame } from '../wordpress/screen';
import { swapInlinedStyles } from './inlined-styles';
import { refreshPreviews } from './previews';
import type { Change } from '../shared/protocol';
import { swapStylesheet } from './stylesheets';

/** Shows a change on this page. `buildUrl` is where the site serves the build folder. */
export function applyChange( change: Change, buildUrl: URL ): void {
	if ( change.type === 'style' ) {
		const url = new URL( `${ change.file }?ver=${ change.version }`, buildUrl );
		swapStylesheet( url );
		void swapInlinedStyles( url, change.marker );
		return;
	}
	if ( isEditorFrame() ) {
		return;
	}

	const page = isEditor() ? 'editor' : 'front-end';
	if ( change.type === 'reload' ) {
		if ( change.where === page || change.where === 'everywhere' ) {
			reloadPage( change.file, change.cause );
		}
	} else if ( page === 'editor' ) {
		refreshPreviews( change.block );
	} else {
		reloadPage( change.file, 'changed what the server renders' );
	}
}
