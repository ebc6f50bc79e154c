/**
 * Stores the unsaved edits of the post editor and the site editor before a reload, and restores
 * them after it.
 */
import { showNote } from '../notices/note';
import { isPlainObject, type Fields } from '../../shared/values';
import { poll } from '../../shared/waiting';
import { wp, type Block, type EntityId } from '../../platform/wordpress';
import {
	canListDirtyEntities,
	dirtyEntities,
	entityRecords,
	isEditorReady,
	serializeForSaving,
} from '../../platform/wordpress/internals';
import { listSavedPosts } from '../../platform/wordpress/record-content';
import { checkWhatCameBack, expectationsFor, type Expectation } from './came-back';
import { namesWithLosses, openBlocks } from './losses';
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
	expectations?: Expectation[];
}

/** The edits that were stored before the reload and have not been restored yet. */
let unrestored: StoredEdits[] = [];

const core = () => wp().data!.select( 'core' )!;
const editor = () => wp().data?.select( 'core/editor' );
const currentPost = (): EntityId => [
	'postType',
	editor()!.getCurrentPostType()!,
	editor()!.getCurrentPostId(),
];
const isSameEntity = ( a: unknown[], b: unknown[] ) => a.join() === b.join();

/** What the editor would save. After an autosave, the newest typing is only in the blocks. */
function contentOf( entity: EntityId ): unknown {
	const record = core().getEditedEntityRecord( ...entity );
	const { content, blocks } = record as { content: unknown; blocks?: Block[] };
	if ( blocks && namesWithLosses().length && openBlocks() ) {
		return openBlocks()!.keepAll( blocks, namesWithLosses() );
	}
	if ( typeof content === 'function' ) {
		return content( record );
	}
	// WordPress caches markup by the identity of the list of blocks, so it gets a copy.
	return blocks ? serializeForSaving( [ ...blocks ] ) : content;
}

/** WordPress does not count typing as an edit if it goes on in the field that it was in at a save. */
function isTypedIn( entity: EntityId ): boolean {
	const blocks = core().getEditedEntityRecord( ...entity ).blocks as Block[];
	return (
		contentOf( entity ) !== core().getRawEntityRecord( ...entity )?.content &&
		( openBlocks()?.areEdited( blocks ) ?? true )
	);
}

function describe( entity: EntityId, edits: Fields ): StoredEdits {
	const [ kind, name, id = null ] = entity;
	const isNewPost = isSameEntity( entity, currentPost() ) && editor()!.isEditedPostNew();
	const markup = edits.content ?? core().getRawEntityRecord( ...entity )?.content;
	const expectations = typeof markup === 'string' ? expectationsFor( entity, markup ) : undefined;
	return { entity: [ kind, name, id ], edits, isNewPost, expectations };
}

/** The open post is always among them, since its stored content has to come back too. */
function readEdits(): StoredEdits[] {
	const typedIn = listSavedPosts().filter( isTypedIn );
	const all = [ ...dirtyEntities(), ...typedIn, currentPost() ];
	return all
		.filter(
			( it, index ) => index === all.findIndex( ( other ) => isSameEntity( it, other ) )
		)
		.map( ( entity ) => {
			const edits = { ...core().getEntityRecordNonTransientEdits( ...entity ) };
			if ( 'content' in edits || typedIn.some( ( it ) => isSameEntity( it, entity ) ) ) {
				edits.content = contentOf( entity );
			}
			return describe( entity, edits );
		} );
}

export const hasEdits = (): boolean =>
	dirtyEntities().length > 0 ||
	listSavedPosts().some( isTypedIn ) ||
	// These still answer on a WordPress that cannot list its edited records.
	( isEditorReady() && ( editor()!.isEditedPostDirty() || editor()!.hasNonPostEntityChanges() ) );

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
	const hasChanges = ( { edits }: StoredEdits ) => Object.keys( edits ).length > 0;
	const isIn = ( list: StoredEdits[], { entity }: StoredEdits ) =>
		list.some( ( it ) => isSameEntity( it.entity, entity ) );
	const current = ( isEditorReady() ? readEdits() : [] ).filter(
		( it ) => hasChanges( it ) || ! isIn( unrestored, it )
	);
	const earlier = unrestored.filter( ( it ) => ! isIn( current, it ) );
	return put( NAME, [ ...earlier, ...current ] );
}

/**
 * Removes this page's edits from storage. Edits from before the last reload that were never
 * restored are kept. So is a loss, which the next page would not know of.
 */
export function forgetStoredEdits(): void {
	const isLossy = namesWithLosses().length > 0 && isEditorReady();
	const kept = [ ...( isLossy ? [ describe( currentPost(), {} ) ] : [] ), ...unrestored ];
	void ( kept.length ? put( NAME, kept ) : take( NAME ) );
}

/** Whether every unsaved edit of a record can be restored after a reload. */
export function canCarryEdits(): boolean {
	try {
		const isKnown = canListDirtyEntities() && !! entityRecords() && isEditorReady();
		return isKnown && isPlainData( readEdits() ) && storeUnsavedEdits();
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
		expectations,
	} = stored;
	const { data, blocks } = wp();
	const postId = data!.select( 'core/editor' )!.getCurrentPostId();
	const entity: EntityId = [ kind, name, isNewPost ? postId : ( id ?? undefined ) ];
	await data!.resolveSelect( 'core' ).getEntityRecord( ...entity );
	const parsed = typeof edits.content === 'string' && { blocks: blocks!.parse( edits.content ) };
	if ( Object.keys( edits ).length ) {
		data!.dispatch( 'core' )!.editEntityRecord( ...entity, { ...edits, ...parsed } );
	}
	if ( expectations ) {
		checkWhatCameBack( entity, expectations );
	}
	unrestored = unrestored.filter( ( it ) => it !== stored );
}

/** Resolves when the edits that were stored before the reload are back in the editor. */
export async function restoreUnsavedEdits(): Promise< void > {
	unrestored = take< StoredEdits[] >( NAME ) ?? [];
	if ( ! unrestored.length ) {
		return;
	}
	await poll( isEditorReady );
	await Promise.allSettled( unrestored.map( restore ) );
	if ( unrestored.length ) {
		const names = unrestored.map( ( { entity } ) => entity[ 1 ] ).join( ', ' );
		const text = `Your unsaved changes (${ names }) could not be restored after the reload. Reload the page to try again.`;
		showNote( NAME, { text, isWarning: true } );
	}
}
