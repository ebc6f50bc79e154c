/**
 * Changes the blocks in the block editor's store without the editor taking that for an edit.
 *
 * The store's actions cannot do this. `useBlockSync` passes their changes on to the post, where even
 * one that is marked as not persistent enters the undo history of WordPress 6.6, and `updateBlock`
 * cannot remove an attribute. But `useBlockSync` skips a state whose `isIgnoredChange` is set.
 */
import { isSameSequence, type Fields } from '../../shared/values';
import { wp, type Block } from '.';
import { dataStores, notifySubscribers, patchState, pauseStores, readState } from './internals';

const STORE = 'core/block-editor';

interface BlocksState {
	byClientId: Map< string, Omit< Block, 'attributes' | 'innerBlocks' > >;
	attributes: Map< string, Fields >;
	order: Map< string, string[] >;
	/** What `getBlock` and `getBlocks` return. */
	tree: Map< string, Partial< Block > >;
	isPersistentChange?: boolean;
	isIgnoredChange?: boolean;
}

/** The top-level blocks, or those that a template part, a synced pattern or a widget area shows. */
interface BlockList {
	/** The client id of the block that shows them, or an empty string. */
	rootId: string;
	blocks: Block[];
}

const state = () => readState< { blocks?: BlocksState } >( STORE )?.blocks;
const editor = () => wp().data!.select( STORE )!;
const idsOf = ( blocks: Block[] ) => blocks.map( ( { clientId } ) => clientId );
const treeKeyOf = ( rootId: string ) => rootId && `controlled||${ rootId }`;
const isController = ( clientId: string ) => editor().areInnerBlocksControlled( clientId );

/** Whether the page has a block editor whose state is not of the shape that this file knows. */
export function hasUnknownBlockEditor(): boolean {
	const { byClientId, attributes, order, tree } = state() ?? {};
	return (
		!! wp().data?.select( STORE ) &&
		! [ byClientId, attributes, order, tree ].every( ( slice ) => slice instanceof Map )
	);
}

/** A value that differs after blocks have come or gone, but not after typing. */
export const openBlocksRevision = (): unknown => state()?.byClientId;
/** A value that differs after typing too. */
export const openAttributesRevision = (): unknown => state()?.attributes;

export const isBlockEditorPaused = (): boolean => !! dataStores()?.[ STORE ]?.emitter.isPaused;

export function notifyBlockEditor(): void {
	if ( state() ) {
		notifySubscribers( dataStores()![ STORE ] );
	}
}

function copyLists(): BlockList[] {
	if ( ! state() || hasUnknownBlockEditor() ) {
		return [];
	}
	const { byClientId, attributes, order } = state()!;
	const lists: BlockList[] = [];
	const copyChildren = ( parentId: string ): Block[] =>
		( order.get( parentId ) ?? [] ).map( ( clientId ) => {
			const block = {
				...byClientId.get( clientId )!,
				attributes: attributes.get( clientId )!,
			};
			const innerBlocks = copyChildren( clientId );
			if ( ! isController( clientId ) ) {
				return { ...block, innerBlocks };
			}
			lists.push( { rootId: clientId, blocks: innerBlocks } );
			return { ...block, innerBlocks: [] };
		} );
	const blocks = copyChildren( '' );
	return [ { rootId: '', blocks }, ...lists ];
}

/** Copies of the open blocks, as one list for each post, template part and so on. */
export const readOpenBlocks = (): Block[][] => copyLists().map( ( { blocks } ) => blocks );

function hasOtherFields( { clientId, name, isValid, attributes }: Block ): boolean {
	const known = state()!.byClientId.get( clientId );
	return (
		name !== known?.name ||
		isValid !== known.isValid ||
		attributes !== state()!.attributes.get( clientId )
	);
}

const hasOtherChildren = ( { clientId, innerBlocks }: Block ) =>
	! isController( clientId ) &&
	! isSameSequence( idsOf( innerBlocks ), state()!.order.get( clientId ) ?? [] );

const isChanged = ( block: Block ): boolean =>
	hasOtherFields( block ) || hasOtherChildren( block ) || block.innerBlocks.some( isChanged );

/** Nothing renders a property whose key is a symbol, so the store's own objects can take it. */
function copySymbols( block: Block ): void {
	const { byClientId, tree } = state()!;
	for ( const key of Object.getOwnPropertySymbols( block ) ) {
		const property = { [ key ]: Reflect.get( block, key ) };
		Object.assign( byClientId.get( block.clientId )!, property );
		Object.assign( tree.get( block.clientId ) ?? {}, property );
	}
	block.innerBlocks.forEach( copySymbols );
}

function replaceChildren( block: Block ): void {
	if ( hasOtherChildren( block ) ) {
		wp()
			.data!.dispatch( STORE )!
			.replaceInnerBlocks( block.clientId, block.innerBlocks, false );
	} else {
		block.innerBlocks.forEach( replaceChildren );
	}
}

/** @return Whether it wrote any of these blocks or their descendants to `next`. */
function writeBlocks( blocks: Block[], next: BlocksState ): boolean {
	const written = blocks.filter( ( block ) => {
		if ( ! writeBlocks( block.innerBlocks, next ) && ! hasOtherFields( block ) ) {
			return false;
		}
		const { attributes, innerBlocks, ...fields } = block;
		const { clientId } = fields;
		if ( hasOtherFields( block ) ) {
			next.byClientId.set( clientId, fields );
			next.attributes.set( clientId, attributes );
		}
		next.tree.set( clientId, { ...block, innerBlocks: nodesOf( innerBlocks, next ) } );
		return true;
	} );
	return written.length > 0;
}

const nodesOf = ( blocks: Block[], { tree }: BlocksState ) =>
	idsOf( blocks ).map( ( clientId ) => tree.get( clientId ) as Block );

function write( lists: BlockList[] ): void {
	const { isPersistentChange } = state()!;
	lists.forEach( ( { blocks } ) => blocks.forEach( replaceChildren ) );
	const { byClientId, attributes, tree } = state()!;
	const next: BlocksState = {
		...state()!,
		byClientId: new Map( byClientId ),
		attributes: new Map( attributes ),
		tree: new Map( tree ),
		isPersistentChange,
		isIgnoredChange: true,
	};
	for ( const { rootId, blocks } of lists ) {
		if ( writeBlocks( blocks, next ) ) {
			next.tree.set( treeKeyOf( rootId ), { innerBlocks: nodesOf( blocks, next ) } );
		}
	}
	patchState( STORE, { blocks: next } );

	const selected = editor().getSelectionStart().clientId;
	if ( selected && ! next.byClientId.has( selected ) ) {
		wp().data!.dispatch( STORE )!.clearSelectedBlock();
	}
}

/**
 * Lets `change` mutate copies of the open blocks, and puts the result into the store. It may be
 * called more than once for a list. While the store is paused, it may only set symbol properties.
 *
 * @return Whether anything changed that the editor shows.
 */
export function changeOpenBlocks( change: ( blocks: Block[] ) => void ): boolean {
	const changeCopies = () => {
		const lists = copyLists();
		lists.forEach( ( { blocks } ) => change( blocks ) );
		return lists;
	};
	let lists = changeCopies();
	const hasChanges = lists.some( ( { blocks } ) => blocks.some( isChanged ) );
	if ( hasChanges ) {
		// An edit that `useBlockSync` has yet to hear of would be ignored along with our change.
		const before = state();
		notifyBlockEditor();
		lists = state() === before ? lists : changeCopies();
	}
	const resume = hasChanges ? pauseStores() : undefined;
	try {
		if ( hasChanges ) {
			write( lists );
		}
		lists.forEach( ( { blocks } ) => blocks.forEach( copySymbols ) );
	} finally {
		resume?.();
	}
	return hasChanges;
}

/**
 * Gives one of the open lists a new identity. A record can take that very list as its blocks without
 * the editor resetting them.
 */
export function renewOpenList( isWanted: ( blocks: Block[] ) => boolean ): Block[] | undefined {
	notifyBlockEditor();
	const list = copyLists().find( ( { blocks } ) => isWanted( blocks ) );
	if ( ! list ) {
		return undefined;
	}
	const innerBlocks = nodesOf( list.blocks, state()! );
	const tree = new Map( state()!.tree ).set( treeKeyOf( list.rootId ), { innerBlocks } );
	patchState( STORE, { blocks: { ...state(), tree, isIgnoredChange: true } } );
	return innerBlocks;
}
