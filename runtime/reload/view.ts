/** Carries where the user was in the editor over a reload. Elsewhere the browser does. */
import { poll } from '../shared/waiting';
import { wp, type SelectionPoint } from '../wordpress';
import { isEditorReady } from '../wordpress/internals';
import { findScroller, hasDrawnBlocks } from '../wordpress/screen';
import { put, take } from './storage';

/** Template parts and images load late, and what is not there by then has gone. */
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

/** The block's id, once it is drawn. */
function findBlock( path: number[] ): string | undefined {
	const clientId = path.reduce(
		( parent, index ) => blockEditor().getBlockOrder( parent )[ index ] ?? 'none',
		''
	);
	return findScroller()?.querySelector( `[data-block="${ clientId }"]` ) ? clientId : undefined;
}

/** @param editsRestored The view is one of the edited content, so it waits for that. */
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
	// The user may have been quicker.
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
	// A selection makes the editor scroll and change its sidebar, which it has done a frame later.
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
