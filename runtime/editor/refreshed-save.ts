/** Makes a block's `save` use the newest version of each component, as mounted React trees do. */
import { latestVersionOf } from '../react/fast-refresh';
import { isPlainObject, type Fields } from '../shared/values';
import type { AnyFunction, BlockType } from '../wordpress';

const followers = new WeakSet< AnyFunction >();

type ComponentClass = new ( props: unknown ) => { render(): unknown };

function render( type: unknown, props: unknown ): unknown {
	const latest = latestVersionOf( type ) ?? type;
	if ( typeof latest !== 'function' ) {
		// `forwardRef` or `memo`.
		const { render: forwarded, type: memoized } = latest as Fields;
		return render( forwarded ?? memoized, props );
	}
	return withLatestTypes(
		latest.prototype?.isReactComponent
			? new ( latest as ComponentClass )( props ).render()
			: latest( props )
	);
}

function withLatestTypes( node: unknown ): unknown {
	if ( Array.isArray( node ) ) {
		return node.map( withLatestTypes );
	}
	if ( ! isPlainObject( node ) || ! node.$$typeof || ! isPlainObject( node.props ) ) {
		return node;
	}
	const entries = Object.entries( node.props );
	return {
		...node,
		type: latestVersionOf( node.type )
			? ( props: unknown ) => render( node.type, props )
			: node.type,
		props: Object.fromEntries(
			entries.map( ( [ key, it ] ) => [ key, withLatestTypes( it ) ] )
		),
	};
}

/** Changes the block type in place: nothing that is mounted reads `save`. */
export function followRefreshes( type: Partial< BlockType > | undefined ): void {
	const save = type?.save;
	if ( type && save && ! followers.has( save ) ) {
		type.save = ( props ) => render( save, props );
		followers.add( type.save );
		type.deprecated?.forEach( followRefreshes );
	}
}
