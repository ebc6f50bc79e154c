/** Reads what React has mounted from the records that it keeps on its roots, in any of its builds. */
import type { Fields } from '../../shared/values';

interface Fiber {
	tag: number;
	type: unknown;
	child: Fiber | null;
	sibling: Fiber | null;
	memoizedState: unknown;
	/** A root's record, a class's instance or an element. */
	stateNode: Fields | null;
}

/** Holds what a `Suspense` shows. It has a state while that is hidden, and is then not rendered. */
const OFFSCREEN = 22;

function rootIn( element: Node ): Fiber | undefined {
	const key = Object.keys( element ).find( ( it ) => it.startsWith( '__reactContainer$' ) );
	return key && Reflect.get( element, key )?.stateNode?.current;
}

function* allFibers(): Generator< Fiber > {
	// A selector for every element would make the site's patches take them all for a script's.
	const elements = document.createTreeWalker( document, NodeFilter.SHOW_ELEMENT );
	const queue: Array< Fiber | null | undefined > = [];
	while ( elements.nextNode() ) {
		queue.push( rootIn( elements.currentNode ) );
	}
	while ( queue.length ) {
		const fiber = queue.pop();
		if ( fiber ) {
			yield fiber;
			const isHidden = fiber.tag === OFFSCREEN && fiber.memoizedState;
			queue.push( fiber.sibling, isHidden ? null : fiber.child );
		}
	}
}

/** The functions and classes of the components that are on the page. */
export function findMountedComponents(): unknown[] {
	const types = [ ...allFibers() ].map(
		( { type } ) => ( type as Fields | null )?.render ?? type
	);
	return [ ...new Set( types ) ].filter( ( it ) => typeof it === 'function' );
}

/** WordPress's error boundaries never try again. Without Fast Refresh, nothing else has them do so. */
export function resetFailedBoundaries(): void {
	for ( const { type, stateNode } of [ ...allFibers() ] ) {
		const instance = stateNode as { state?: Fields; setState( state: Fields ): void } | null;
		const isBoundary = stateNode?.componentDidCatch ?? Object( type ).getDerivedStateFromError;
		if ( isBoundary && instance?.state?.hasError ) {
			instance.setState( { hasError: false } );
		} else if ( isBoundary && instance?.state?.error ) {
			instance.setState( { error: null } );
		}
	}
}
