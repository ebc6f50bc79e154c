/**
 * Stores the unsaved edits of the post editor and the site editor before a reload, and restores
 * them after it.
 */
import { showNote } from '../notices/note';
import { isEqual, isPlainObject, type Fields } from '../shared/values';
import { poll } from '../shared/waiting';
import { wp, type EntityId } from '../wordpress';
import { dirtyEntities, isEditorReady } from '../wordpress/internals';
import { put, take } from './storage';

const NAME = 'unsaved-edits';

interface StoredEdits {
	/** The record of the site's settings has no id. JSON stores that as null. */
	entity: [ kind: string, name: string, id: EntityId[ 2 ] | null ];
	edits: Fields;
	/**
	 * `post-new.php` creates another post on each load, so these edits are applied to that new
	 * post.
	 */
	isNewPost: boolean;
}

/** The edits that were stored before the reload and have not been restored yet. */
let unrestored: StoredEdits[] = [];

function readEdits(): StoredEdits[] {
	const core = wp().data?.select( 'core' );
	const editor = wp().data?.select( 'core/editor' );
	return dirtyEntities().map( ( entity ) => {
		const edits = { ...core!.getEntityRecordNonTransientEdits( ...entity ) };
		if ( typeof edits.content === 'function' ) {
			edits.content = edits.content( core!.getEditedEntityRecord( ...entity ) );
		}
		const [ kind, name, id = null ] = entity;
		const isCurrentPost = kind === 'postType' && id === editor?.getCurrentPostId();
		const isNewPost = isCurrentPost && editor!.isEditedPostNew();
		return { entity: [ kind, name, id ], edits, isNewPost };
	} );
}

/** Whether JSON would give the same value back. */
function isPlainData( value: unknown ): boolean {
	if ( Array.isArray( value ) || isPlainObject( value ) ) {
		return Object.values( value ).every( isPlainData );
	}
	// A rich text value is an object whose `toJSON` returns its markup.
	return typeof value === 'object' ? ! value || 'toJSON' in value : typeof value !== 'function';
}

/** @return Whether the edits fit into storage. */
export function storeUnsavedEdits(): boolean {
	const current = isEditorReady() ? readEdits() : [];
	const earlier = unrestored.filter(
		( { entity } ) => ! current.some( ( it ) => isEqual( it.entity, entity ) )
	);
	return put( NAME, [ ...earlier, ...current ] );
}

/**
 * Removes this page's edits from storage. Edits from before the last reload that were never
 * restored are kept.
 */
export const forgetStoredEdits = (): void => void put( NAME, unrestored );

/** Whether every unsaved edit of a record can be restored after a reload. */
export function canCarryEdits(): boolean {
	try {
		return isEditorReady() && isPlainData( readEdits() ) && storeUnsavedEdits();
	} catch {
		// A block's `save` has thrown.
		return false;
	} finally {
		// The reload may not happen, and these edits would be out of date by the next one.
		take( NAME );
	}
}

export const isSavingEdits = (): boolean =>
	!! wp().data?.select( 'core/editor' )?.isSavingPost() ||
	!! wp().data?.select( 'core/edit-post' )?.isSavingMetaBoxes();

async function restore( stored: StoredEdits ): Promise< void > {
	const {
		entity: [ kind, name, id ],
		edits,
		isNewPost,
	} = stored;
	const { data, blocks } = wp();
	const postId = data!.select( 'core/editor' )!.getCurrentPostId();
	const entity: EntityId = [ kind, name, isNewPost ? postId : ( id ?? undefined ) ];
	await data!.resolveSelect( 'core' ).getEntityRecord( ...entity );
	const parsed = typeof edits.content === 'string' && { blocks: blocks!.parse( edits.content ) };
	data!.dispatch( 'core' )!.editEntityRecord( ...entity, { ...edits, ...parsed } );
	unrestored = unrestored.filter( ( it ) => it !== stored );
}

/** Resolves when the edits that were stored before the reload are back in the editor. */
export async function restoreUnsavedEdits(): Promise< void > {
	unrestored = take< StoredEdits[] >( NAME ) ?? [];
	if ( ! unrestored.length ) {
		return;
	}
	// If the editor fails to start on this load, the edits are stored again for the next one.
	window.addEventListener( 'pagehide', () => unrestored.length && storeUnsavedEdits() );
	await poll( isEditorReady );
	await Promise.allSettled( unrestored.map( restore ) );
	if ( unrestored.length ) {
		const names = unrestored.map( ( { entity } ) => entity[ 1 ] ).join( ', ' );
		const text = `Your unsaved changes (${ names }) could not be restored after the reload. Reload the page to try again.`;
		showNote( NAME, { text, isWarning: true } );
	}
}
