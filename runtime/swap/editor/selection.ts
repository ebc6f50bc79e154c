/** Hand-written hot code clears the selection and selects the block again, without its caret. */
import { patchState, readState } from '../../platform/wordpress/internals';

const STORE = 'core/block-editor';

/** @return A function that puts the selection back as it is now. */
export function holdSelection(): () => void {
	const { selection, initialPosition } = readState( STORE ) ?? {};
	return () => {
		if ( selection && selection !== readState( STORE )?.selection ) {
			patchState( STORE, { selection, initialPosition } );
		}
	};
}
