/**
 * Fast Refresh only updates what React mounts. A `save` named `Save`, or a component that `save`
 * renders, would go on being serialised in its old version. This makes `save` use the right one.
 */
import type { ComponentVersions } from '../../platform/react/component-versions';
import { namedFamilyOf } from '../../platform/react/fast-refresh';
import type { Family } from '../../platform/react/refresh-runtime';
import { thePage } from '../../shared/page';
import { isPlainObject, type Fields } from '../../shared/values';
import { wp, type AnyFunction, type BlockType } from '../../platform/wordpress';

type ComponentClass = new ( props: unknown ) => { render(): unknown };

const saveByWrapper = new WeakMap< AnyFunction, AnyFunction >();
const familiesByBlockName = new Map< string, Set< Family > >();
let versions: ComponentVersions = new Map();

/** @return The versions that `save` functions used until now. */
export function saveWithComponents( next: ComponentVersions ): ComponentVersions {
	const previous = versions;
	versions = next;
	return previous;
}

/** The components that the `save` functions of this block type have rendered so far. */
export const componentsSavedBy = ( name: string ): Family[] => [
	...( familiesByBlockName.get( name ) ?? [] ),
];

function render( type: unknown, props: unknown, rendered: Set< Family > ): unknown {
	const family = namedFamilyOf( type );
	if ( family ) {
		rendered.add( family );
	}
	const version = ( family && versions.get( family ) ) ?? type;
	if ( typeof version !== 'function' ) {
		// It was made by `forwardRef` or `memo`.
		const { render: forwarded, type: memoized } = version as Fields;
		return render( forwarded ?? memoized, props, rendered );
	}
	const output = version.prototype?.isReactComponent
		? new ( version as ComponentClass )( props ).render()
		: version( props );
	return redirectElements( output, rendered );
}

/** Another script's component may render a library's. The serialiser knows `RawHTML` by its identity. */
const mayLeadToFamily = ( type: unknown ) =>
	!! thePage().sharesComponents &&
	typeof ( Object( type ).render ?? type ) === 'function' &&
	type !== Object( wp().element ).RawHTML;

function redirectElements( node: unknown, rendered: Set< Family > ): unknown {
	if ( Array.isArray( node ) ) {
		return node.map( ( it ) => redirectElements( it, rendered ) );
	}
	if ( ! isPlainObject( node ) || ! node.$$typeof || ! isPlainObject( node.props ) ) {
		return node;
	}
	const entries = Object.entries( node.props );
	return {
		...node,
		type:
			namedFamilyOf( node.type ) || mayLeadToFamily( node.type )
				? ( props: unknown ) => render( node.type, props, rendered )
				: node.type,
		props: Object.fromEntries(
			entries.map( ( [ key, it ] ) => [ key, redirectElements( it, rendered ) ] )
		),
	};
}

/** The source of a function as the project wrote it, also for a `save` that has been wrapped. */
export const sourceTextOf = ( fn: AnyFunction ): string => String( saveByWrapper.get( fn ) ?? fn );

/** Changes the block type in place, which is safe because nothing that is mounted reads `save`. */
export function followRefreshes( type: BlockType ): void {
	const rendered = familiesByBlockName.get( type.name ) ?? new Set();
	familiesByBlockName.set( type.name, rendered );
	for ( const version of [ type, ...( type.deprecated ?? [] ) ] ) {
		const { save } = version;
		if ( save && ! saveByWrapper.has( save ) ) {
			version.save = ( props ) => render( save, props, rendered );
			saveByWrapper.set( version.save, save );
		}
	}
}
