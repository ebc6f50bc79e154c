/** Makes the post save what the newest `save` functions write. */
import { wp, type Block, type EntityId } from '../../platform/wordpress';
import { dirtyEntities, serializeForSaving } from '../../platform/wordpress/internals';
import { renewOpenList } from '../../platform/wordpress/open-blocks';
import { currentFormat, inFormat, type BlockFormat } from './block-format';
import { convertBlocks, copyBlocks } from './instances';

type Serializer = ( record: { blocks?: Block[] } ) => string;

/** A new function after each update, since the code editor only looks again when it changes. */
let serializer: Serializer | undefined;

/** WordPress caches markup by the identity of the list of blocks, so this hands it a copy. */
function createSerializer(): Serializer {
	const markupByBlocks = new WeakMap< Block[], string >();
	return ( { blocks = [] } ) => {
		if ( ! markupByBlocks.has( blocks ) ) {
			const [ copies, format ] = [ copyBlocks( blocks ), currentFormat() ];
			convertBlocks( copies, format );
			markupByBlocks.set(
				blocks,
				inFormat( format, () => serializeForSaving( copies ) )
			);
		}
		return markupByBlocks.get( blocks )!;
	};
}

/**
 * An edited post's content is a function of its blocks, and this puts ours in its place. Undo brings
 * WordPress's function back. A clean post's content is left as it is.
 */
export function takeOverSerializing( { includingStrings = false } = {} ): void {
	const core = wp().data?.select( 'core' );
	for ( const entity of serializer ? dirtyEntities() : [] ) {
		const { content } = core!.getEntityRecordNonTransientEdits( ...entity );
		// An autosave leaves the function's result behind. So does a save, until it has ended.
		const isLeftOver =
			includingStrings &&
			typeof content === 'string' &&
			core!.getEditedEntityRecord( ...entity ).blocks &&
			! core!.isSavingEntityRecord( ...entity ) &&
			! wp().data!.select( 'core/editor' )?.isSavingPost();
		if ( isLeftOver || ( typeof content === 'function' && content !== serializer ) ) {
			wp()
				.data!.dispatch( 'core' )!
				.editEntityRecord( ...entity, { content: serializer }, { undoIgnore: true } );
		}
	}
}

/** Makes Save and autosave use the outgoing block types while an update has them unregistered. */
export function keepSerializing(): void {
	serializer ??= createSerializer();
	takeOverSerializing();
}

/** The open post's blocks, if they are what it would save although its content has no edits. */
function findCleanPost(): { entity: EntityId; blocks: Block[] } | undefined {
	const [ core, editor ] = [ wp().data?.select( 'core' ), wp().data?.select( 'core/editor' ) ];
	const type = editor?.getCurrentPostType();
	if ( ! core || ! type ) {
		return undefined;
	}
	const entity: EntityId = [ 'postType', type, editor!.getCurrentPostId() ];
	const { blocks } = core.getEditedEntityRecord( ...entity );
	const isClean = ! ( 'content' in core.getEntityRecordNonTransientEdits( ...entity ) );
	return isClean && Array.isArray( blocks ) ? { entity, blocks } : undefined;
}

/**
 * @param previous The format that the blocks are still in.
 * @return A function to call once they are in the new one.
 */
export function forgetMarkup( previous: BlockFormat ): () => void {
	serializer = createSerializer();
	takeOverSerializing( { includingStrings: true } );

	// A clean post has no function to replace. WordPress and the code editor keep the markup that
	// they have made of its list of blocks, so if that is out of date, the post needs a new list.
	const before = findCleanPost()?.blocks;
	const cached = before && inFormat( previous, () => serializeForSaving( before ) );
	return () => {
		const post = findCleanPost();
		if ( ! post || post.blocks !== before || serializeForSaving( [ ...before ] ) === cached ) {
			return;
		}
		const markup = serializeForSaving( [ ...before ] );
		const blocks = renewOpenList( ( it ) => serializeForSaving( it ) === markup ) ?? [
			...before,
		];
		wp()
			.data!.dispatch( 'core' )!
			.editEntityRecord( ...post.entity, { blocks }, { undoIgnore: true } );
	};
}
