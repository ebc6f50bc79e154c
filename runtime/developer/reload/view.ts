/**
 * Restores the editor's selection, scroll position and sidebars after a reload. On other pages the
 * browser restores the scroll position.
 */
import { poll } from '../../shared/waiting';
import { wp, type SelectionPoint } from '../../platform/wordpress';
import { isEditorReady } from '../../platform/wordpress/internals';
import { findScroller, hasDrawnBlocks } from '../../platform/wordpress/screen';
import { put, take } from './storage';

/**
 * How long to wait for the selected block and for the page's full height. Template parts and images
 * load late.
 */
const LIMIT_MS = 10_000;

interface View {
	/** The selected block's index at each depth. Client ids differ on each load. */
	path: number[];
	caret: Omit< SelectionPoint, 'clientId' >;
	scroll: number;
	sidebar: string | null | undefined;
	hasListView: boolean;
}

const blockEditor = () => wp().data!.select( 'core/block-editor' )!;

export function storeView(): void {
	if ( ! isEditorReady() ) {
		return;
	}
	const { select } = wp().data!;
	const { clientId, ...caret } = blockEditor().getSelectionStart();
	const lineage = clientId ? [ ...blockEditor().getBlockParents( clientId ), clientId ] : [];
	put( 'view', {
		path: lineage.map( ( id ) => blockEditor().getBlockIndex( id ) ),
		caret,
		scroll: findScroller()?.scrollTop ?? 0,
		sidebar: select( 'core/interface' )?.getActiveComplementaryArea( 'core' ),
		hasListView: select( 'core/editor' )!.isListViewOpened(),
	} satisfies View );
}

/** Returns the client id of the block at this path, once the canvas has rendered it. */
function findBlock( path: number[] ): string | undefined {
	const clientId = path.reduce(
		( parent, index ) => blockEditor().getBlockOrder( parent )[ index ] ?? 'none',
		''
	);
	return findScroller()?.querySelector( `[data-block="${ clientId }"]` ) ? clientId : undefined;
}

/** @param editsRestored The stored selection refers to the edited content, so this waits for it. */
export async function restoreView( editsRestored: Promise< void > ): Promise< void > {
	const view = take< View >( 'view' );
	await editsRestored;
	if ( ! view ) {
		return;
	}
	const { path, caret, scroll, sidebar, hasListView } = view;
	await poll( () => isEditorReady() && hasDrawnBlocks() );
	const { dispatch } = wp().data!;

	const clientId = path.length ? await poll( () => findBlock( path ), LIMIT_MS ) : undefined;
	// The user may already have selected a block.
	if ( clientId && ! blockEditor().getSelectionStart().clientId ) {
		const { attributeKey, offset } = caret;
		if ( attributeKey && offset !== undefined ) {
			dispatch( 'core/block-editor' )!.selectionChange(
				clientId,
				attributeKey,
				offset,
				offset
			);
		} else {
			dispatch( 'core/block-editor' )!.selectBlock( clientId );
		}
	}
	// Selecting a block makes the editor scroll and switch its sidebar. Wait a frame for that, and
	// then override it.
	await new Promise( ( resolve ) => requestAnimationFrame( () => setTimeout( resolve ) ) );

	dispatch( 'core/editor' )!.setIsListViewOpened( hasListView );
	if ( sidebar ) {
		dispatch( 'core/interface' )?.enableComplementaryArea( 'core', sidebar );
	} else if ( sidebar === null ) {
		dispatch( 'core/interface' )?.disableComplementaryArea( 'core' );
	}
	await poll( () => {
		const scroller = findScroller();
		const isTallEnough =
			scroller && scroller.scrollHeight - scroller.clientHeight >= scroll - 1;
		if ( isTallEnough ) {
			scroller.scrollTo( { top: scroll, behavior: 'instant' } );
		}
		return isTallEnough;
	}, LIMIT_MS );
}
