/** Makes the post save what the newest `save` functions write. */
import type { Pair } from '../shared/difference';
import { wp, type Block, type BlockType } from '../wordpress';
import { dirtyEntities, serializeForSaving } from '../wordpress/internals';
import { noteFormatChange } from './format-changes';
import { followRefreshes } from './refreshed-save';

/** The block types that tracked calls have registered. */
const ownNames = new Set< string >();
let hasRefreshedComponents = false;
let markupByBlocks: WeakMap< Block[], string > | undefined;

export function watchSaveOf( name: string ): void {
	ownNames.add( name );
}

/** WordPress caches markup by the identity of the list of blocks, so hand it a copy. */
function serializeAfresh( { blocks = [] }: { blocks?: Block[] } ): string {
	if ( ! markupByBlocks!.has( blocks ) ) {
		markupByBlocks!.set( blocks, serializeForSaving( [ ...blocks ] ) );
	}
	return markupByBlocks!.get( blocks )!;
}

/** An edited post's content is a function of its blocks. A clean post's is left as it is. */
function takeOverSerializing(): void {
	const { select, dispatch } = wp().data!;
	for ( const entity of dirtyEntities() ) {
		const { content } = select( 'core' )!.getEntityRecordNonTransientEdits( ...entity );
		if ( typeof content === 'function' && content !== serializeAfresh ) {
			dispatch( 'core' )!.editEntityRecord(
				...entity,
				{ content: serializeAfresh },
				{ undoIgnore: true }
			);
		}
	}
}

function forgetMarkup(): void {
	if ( ! wp().data?.select( 'core' ) ) {
		return;
	}
	if ( ! markupByBlocks ) {
		// Undo brings back WordPress's function, along with lists that it has cached.
		wp().data!.subscribe( takeOverSerializing, 'core' );
	}
	markupByBlocks = new WeakMap();
	takeOverSerializing();
}

/** @param replaced The block types that changed, or "all" for a filter of every block's markup. */
export function noteChangedMarkup( replaced: Pair< BlockType >[] | 'all' ): void {
	if ( replaced.length ) {
		forgetMarkup();
	}
}

/**
 * Fast Refresh only updates what React mounts. A `save` named `Save`, or a component that `save`
 * renders, would go on being serialised in its old version.
 */
export function noteRefreshedComponents( hasRefreshed: boolean ): void {
	hasRefreshedComponents ||= hasRefreshed;
	if ( hasRefreshedComponents ) {
		ownNames.forEach( ( name ) => followRefreshes( wp().blocks?.getBlockType( name ) ) );
	}
	if ( hasRefreshed ) {
		forgetMarkup();
		noteFormatChange( ownNames );
	}
}
