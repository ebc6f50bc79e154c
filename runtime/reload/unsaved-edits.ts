/** Carries the editor's unsaved changes over a reload. */
import type { Fields } from '../shared/values';
import { wp, type EntityId } from '../wordpress';
import { dirtyEntities, isEditorReady } from '../wordpress/internals';

const KEY = 'wp-block-refresh/unsaved-edits';

interface StoredEdits {
	entity: EntityId;
	edits: Fields;
	/** `post-new.php` makes another post on each load, which then takes these edits. */
	isNewPost: boolean;
}

// Each screen has its own, so that edits wait for the page that they were made on.
const storageKey = () => `${ KEY } ${ location.pathname }${ location.search }`;

export function storeUnsavedEdits(): void {
	const core = wp().data?.select( 'core' );
	const editor = wp().data?.select( 'core/editor' );
	const stored = dirtyEntities().map( ( entity ): StoredEdits => {
		const edits = { ...core!.getEntityRecordNonTransientEdits( ...entity ) };
		if ( typeof edits.content === 'function' ) {
			edits.content = edits.content( core!.getEditedEntityRecord( ...entity ) );
		}
		const isCurrentPost =
			entity[ 0 ] === 'postType' && entity[ 2 ] === editor?.getCurrentPostId();
		return { entity, edits, isNewPost: isCurrentPost && editor!.isEditedPostNew() };
	} );
	if ( stored.length ) {
		sessionStorage.setItem( storageKey(), JSON.stringify( stored ) );
	}
}

async function restore( { entity: [ kind, name, id ], edits, isNewPost }: StoredEdits ) {
	const { data, blocks } = wp();
	const postId = data!.select( 'core/editor' )!.getCurrentPostId();
	const entity: EntityId = [ kind, name, isNewPost ? postId : id ];
	await data!.resolveSelect( 'core' ).getEntityRecord( ...entity );
	const parsed = typeof edits.content === 'string' && { blocks: blocks!.parse( edits.content ) };
	data!.dispatch( 'core' )!.editEntityRecord( ...entity, { ...edits, ...parsed } );
}

export function restoreUnsavedEdits(): void {
	const key = storageKey();
	if ( ! sessionStorage.getItem( key ) ) {
		return;
	}
	// Polled, since this script may load before `wp.data` does.
	const timer = setInterval( async () => {
		if ( ! isEditorReady() ) {
			return;
		}
		clearInterval( timer );
		const json = sessionStorage.getItem( key ) ?? '[]';
		sessionStorage.removeItem( key );
		try {
			await Promise.all( ( JSON.parse( json ) as StoredEdits[] ).map( restore ) );
		} catch ( error ) {
			sessionStorage.setItem( key, json );
			throw error;
		}
	}, 50 );
}
