import type { Difference } from '../../shared/difference';
import {
	hookNames,
	hookTable,
	setHookHandlers,
	type HookHandler,
	type HookKind,
} from '../../platform/wordpress/internals';
import type { Api, Registry, Target } from './registry';
import { wp, type AnyFunction } from '../../platform/wordpress';
import { isolateInput, originalOf, rememberOutputs, swapOutputs } from './filter-callbacks';
import { awaitsNextRun, BLOCK_TYPE_FILTER, COMPONENT_FILTER } from './hook-runs';

function announce(
	{ added, removed, replaced, isReordered }: Difference< HookHandler >,
	scope: string
): void {
	const { doAction } = wp().hooks!;
	for ( const { namespace } of [ ...removed, ...replaced.map( ( it ) => it.before ) ] ) {
		doAction( 'hookRemoved', scope, namespace );
	}
	const arrivals = [ ...added, ...replaced.map( ( it ) => it.after ) ];
	for ( const { namespace, callback, priority } of arrivals ) {
		doAction( 'hookAdded', scope, namespace, callback, priority );
	}
	if ( isReordered && ! arrivals.length && ! removed.length ) {
		doAction( 'hookRemoved', scope, 'wp-block-refresh/reorder' );
	}
}

function createRegistry( kind: HookKind, noun: string ): Registry< HookHandler > {
	return {
		title: kind,
		label: ( { namespace }, hook ) =>
			`${ noun } ${ namespace }${ awaitsNextRun( kind, hook ) ? ` for the next run of ${ hook }` : '' }`,
		onDuplicate: () => 'keep',
		revision() {
			const actionTable = hookTable( 'actions' );
			const runs = ( name: string ) => actionTable?.[ name ]?.runs ?? 0;
			return hookTable( kind ) && runs( 'hookAdded' ) + runs( 'hookRemoved' );
		},
		scopes: () => hookNames( kind ),
		read: ( name ) => [ ...( hookTable( kind )?.[ name ]?.handlers ?? [] ) ],
		write: ( name, handlers ) => setHookHandlers( kind, name, [ ...handlers ] ),
		nameOf: ( { namespace } ) => namespace,
		priorityOf: ( { priority } ) => priority,
		isEquivalent: ( a, b ) =>
			a.priority === b.priority && originalOf( a.callback ) === originalOf( b.callback ),
		commit: ( difference, scope ) => () => announce( difference, scope ),
	};
}

export const actions = createRegistry( 'actions', 'action' );

export const filters: Registry< HookHandler > = {
	...createRegistry( 'filters', 'filter' ),
	title: 'filters or actions',
	commit( difference, scope ) {
		const { added, removed, replaced, isReordered } = difference;
		// When `hookAdded` or `hookRemoved` fires, `withFilters` remounts every component that it
		// wraps. If Fast Refresh can swap the filter's components instead, neither is fired.
		const isSwappedInPlace =
			! isReordered &&
			! added.length &&
			! removed.length &&
			replaced.every( ( { before, after } ) =>
				swapOutputs( before.callback, after.callback )
			);
		return isSwappedInPlace ? undefined : () => announce( difference, scope );
	},
};

const add = ( registry: Registry ): Api => ( {
	targets: targets( registry, 'add' ),
	announces: [ 'hookAdded' ],
} );

const remove = ( registry: Registry ): Api => ( {
	targets: targets( registry, 'remove' ),
	announces: [ 'hookRemoved' ],
} );

const removeAll = ( registry: Registry ): Api => ( {
	targets: ( hookName ) => [ { registry, scope: String( hookName ), kind: 'remove' } ],
	announces: [ 'hookRemoved' ],
} );

function targets( registry: Registry, kind: Target[ 'kind' ] ): Api[ 'targets' ] {
	return ( hookName, namespace ) => [
		{ registry, scope: String( hookName ), kind, name: String( namespace ) },
	];
}

function wrapFilterCallback( args: unknown[] ): unknown[] {
	const [ hookName, namespace, callback, ...rest ] = args;
	const wrap =
		hookName === BLOCK_TYPE_FILTER
			? isolateInput
			: COMPONENT_FILTER.test( String( hookName ) ) && rememberOutputs;
	return wrap && typeof callback === 'function'
		? [ hookName, namespace, wrap( callback as AnyFunction ), ...rest ]
		: args;
}

export const hookApis: Record< string, Api > = {
	addFilter: { ...add( filters ), prepare: wrapFilterCallback },
	removeFilter: remove( filters ),
	removeAllFilters: removeAll( filters ),
	addAction: add( actions ),
	removeAction: remove( actions ),
	removeAllActions: removeAll( actions ),
};
