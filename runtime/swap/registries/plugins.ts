import { carryState } from '../../platform/react/fast-refresh';
import { withoutActions, withoutHandlers } from '../../platform/wordpress/internals';
import type { Api, Registry, Target } from './registry';
import { wp, type Plugin } from '../../platform/wordpress';

const REGISTERED = 'plugins.pluginRegistered';
const UNREGISTERED = 'plugins.pluginUnregistered';

// WordPress can only list the plugins of a scope that the caller knows.
const knownScopes = new Set( [ '' ] );
// `registerPlugin` copies its settings, so this maps each copy that `write` has caused back to the
// item in the history.
const itemByCopy = new WeakMap< Plugin, Plugin >();

const registered = ( scope: string ) => wp().plugins!.getPlugins( scope || undefined );

function write( scope: string, items: Plugin[] ): void {
	const api = wp().plugins!;
	registered( scope ).forEach( ( { name } ) => api.unregisterPlugin( name ) );
	for ( const item of items ) {
		// It may be moving here from another scope.
		if ( api.getPlugin( item.name ) ) {
			api.unregisterPlugin( item.name );
		}
		api.registerPlugin( item.name, item );
		itemByCopy.set( api.getPlugin( item.name )!, item );
	}
}

export const plugins: Registry< Plugin > = {
	title: 'editor plugins',
	label: ( { name } ) => `editor plugin ${ name }`,
	onDuplicate: () => 'replace',
	isMounted: true,
	revision() {
		const { hooks, plugins: api } = wp();
		return api && hooks && hooks.didAction( REGISTERED ) + hooks.didAction( UNREGISTERED );
	},
	scopes: () => [ ...knownScopes ],
	read: ( scope ) => registered( scope ).map( ( it ) => itemByCopy.get( it ) ?? it ),
	write: ( scope, items ) =>
		withoutActions( [ REGISTERED, UNREGISTERED ], () =>
			withoutHandlers( 'filters', [ 'plugins.registerPlugin' ], () => write( scope, items ) )
		),
	nameOf: ( { name } ) => name,
	commit( { added, removed, replaced, isReordered }, scope ) {
		const { doAction } = wp().hooks!;
		const all = registered( scope );
		for ( const { before, after } of replaced ) {
			carryState( 'render', before, wp().plugins!.getPlugin( after.name )!, all );
		}
		const arrivals = isReordered ? all : [ ...added, ...replaced.map( ( it ) => it.after ) ];
		return () => {
			removed.forEach( ( plugin ) => doAction( UNREGISTERED, plugin, plugin.name ) );
			arrivals.forEach( ( plugin ) => doAction( REGISTERED, plugin, plugin.name ) );
		};
	},
};

function target( kind: Target[ 'kind' ], name: unknown, plugin: unknown ): Target[] {
	const scope = ( plugin as Plugin | undefined )?.scope ?? '';
	knownScopes.add( scope );
	return [ { registry: plugins, scope, kind, name: String( name ) } ];
}

export const pluginApis: Record< string, Api > = {
	registerPlugin: {
		targets: ( name, settings ) => target( 'add', name, settings ),
		announces: [ REGISTERED ],
	},
	unregisterPlugin: {
		targets: ( name ) => target( 'remove', name, wp().plugins?.getPlugin( String( name ) ) ),
		announces: [ UNREGISTERED ],
	},
};
