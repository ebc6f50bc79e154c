/** Stops the saves that WordPress makes by itself: autosaves, and the one before a preview. */
import { wp } from '.';
import { useMiddleware } from './core-data';

export function lockAutosaving( name: string, isLocked: boolean ): void {
	const editor = wp().data?.dispatch( 'core/editor' );
	editor?.[ isLocked ? 'lockPostAutosaving' : 'unlockPostAutosaving' ]( name );
}

/**
 * The lock is not enough. WordPress ignores it for the preview of a post that has meta boxes, and
 * when a plugin calls `autosave()`.
 *
 * @param findObjection Returns the message with which such a save fails, if it must.
 */
export function refuseUnaskedSaves( findObjection: () => string | undefined ): void {
	if ( ! ( 'apiFetch' in wp() ) ) {
		return;
	}
	useMiddleware( ( options, next ) => {
		const editor = wp().data?.select( 'core/editor' );
		const isUnasked = editor?.isAutosavingPost() || editor?.isPreviewingPost();
		const message = isUnasked && 'content' in Object( options.data ) && findObjection();
		return message
			? Promise.reject( { code: 'block_refresh_loss', message } )
			: next( options );
	} );
}
