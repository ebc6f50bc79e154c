/**
 * Keeps the editor from mistaking what blocks do as they mount for an edit by the user. That would
 * mark a template as changed, and the next Save would copy it from its file into the database.
 */
import { allDocuments } from '../../shared/frames';
import type { Fields } from '../../shared/values';
import { dataStores } from './internals';

const blockEditorStore = () => dataStores()![ 'core/block-editor' ].store!;

/**
 * WordPress 6.6 does so when a template part's blocks are unmounted. This makes every change to
 * blocks non-persistent until the next task, by which time React has replaced them. WordPress 7.1
 * has no such action, and ignores it.
 */
function holdPersistence(): void {
	const set = ( isPersistentChange?: boolean ) =>
		blockEditorStore().dispatch( { type: 'SET_EXPLICIT_PERSISTENT', isPersistentChange } );
	set( false );
	setTimeout( () => set() );
}

let isWrapped = false;
let isAwaitingInput = false;

/**
 * A Navigation block gives itself the site's fallback menu, as a change that is not persistent. If
 * a rich text field mounts right after that, it marks "the last change" as persistent. A page load
 * escapes this only because the menu has yet to be fetched. So that action is dropped until the user
 * next types or clicks.
 */
function ignorePersistenceMarks(): void {
	if ( ! isWrapped ) {
		isWrapped = true;
		const store = blockEditorStore();
		const { dispatch } = store;
		store.dispatch = ( action ) =>
			isAwaitingInput && ( action as Fields ).type === 'MARK_LAST_CHANGE_AS_PERSISTENT'
				? action
				: dispatch( action );
	}
	isAwaitingInput = true;
	for ( const page of allDocuments() ) {
		page.addEventListener( 'keydown', onInput, true );
		page.addEventListener( 'pointerdown', onInput, true );
	}
}

function onInput(): void {
	isAwaitingInput = false;
}

/** Call this when an update has replaced the blocks of a template or a template part. */
export function ignoreChangesOnMount(): void {
	holdPersistence();
	ignorePersistenceMarks();
}
