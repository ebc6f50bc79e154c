/** What a module changes in the document. A change counts for as long as it is still there. */
import { because } from '../../../../src/shared/causes';
import type { Context, Watch } from '../../update/context';
import { leaveMark } from '../effects';

const { MutationObserver: Observer } = globalThis;

/** Emotion names each rule after its content, and adds it only once. */
const isEmotionStyle = ( node: Node ) =>
	node instanceof HTMLStyleElement && node.hasAttribute( 'data-emotion' );

function note( context: Context, records: MutationRecord[] ): void {
	const added = new Set< Node >();
	/** Only the first record of an attribute has the value from before the module ran. */
	const namesByNode = new Map< Node, Set< string | null > >();

	for ( const { type, target, addedNodes, removedNodes, attributeName, oldValue } of records ) {
		const names = namesByNode.get( target ) ?? new Set();
		if ( isEmotionStyle( target ) ) {
			continue;
		}
		if ( type !== 'childList' && ! names.has( attributeName ) ) {
			namesByNode.set( target, names.add( attributeName ) );
			const read = () =>
				attributeName
					? ( target as Element ).getAttribute( attributeName )
					: target.nodeValue;
			// Removing an element's only class leaves an empty attribute.
			const differs = () =>
				attributeName === 'class'
					? ( read() ?? '' ) !== ( oldValue ?? '' )
					: read() !== oldValue;
			leaveMark(
				context,
				because( 'changedElement' ),
				() => target.isConnected && differs()
			);
		}
		for ( const node of [ ...addedNodes ].filter( ( it ) => ! isEmotionStyle( it ) ) ) {
			added.add( node );
			leaveMark( context, because( 'addedElements' ), () => node.isConnected );
		}
		for ( const node of [ ...removedNodes ].filter( ( it ) => ! added.has( it ) ) ) {
			leaveMark( context, because( 'changedElement' ), () => ! node.isConnected );
		}
	}
}

export function watchElements(): Watch {
	// A module's end is sometimes noticed only after the observer has been called.
	let delivered: MutationRecord[] = [];
	const observer = new Observer( ( records ) => ( delivered = delivered.concat( records ) ) );
	observer.observe( document, {
		subtree: true,
		childList: true,
		attributeOldValue: true,
		characterDataOldValue: true,
	} );
	return {
		flush( context ) {
			const records = delivered.splice( 0 ).concat( observer.takeRecords() );
			if ( context ) {
				note( context, records );
			}
		},
		stop: () => observer.disconnect(),
	};
}
