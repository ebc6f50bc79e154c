// The classic editor and the Customizer hold unsaved work too.
const EDITOR_BODY = '.block-editor-page, .post-php, .post-new-php, .wp-customizer';

/** Whether this page is an editor, or a frame inside one. */
export function isEditor( view: Window = window ): boolean {
	try {
		const { wp } = view as { wp?: { blockEditor?: unknown } };
		if ( wp?.blockEditor || view.document.body?.matches( EDITOR_BODY ) ) {
			return true;
		}
	} catch {
		// Another origin's page.
		return false;
	}
	return view.parent !== view && isEditor( view.parent );
}

/** Whether this is the canvas or a preview, which the editor around it looks after. */
export function isEditorFrame(): boolean {
	return window.parent !== window && isEditor( window.parent );
}
