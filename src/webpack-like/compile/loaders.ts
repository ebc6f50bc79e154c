import type { Configuration, RuleSetRule } from 'webpack';

/** Rules, and the items of their `use`, both name a loader and its options in this way. */
export interface LoaderUse {
	loader: string;
	options: object;
}

/** Whether it is this loader: by name, by path, or as built into Rspack. */
export const isLoader = ( { loader }: LoaderUse, name: string ): boolean =>
	loader.split( /[\\/:]/ ).includes( name );

/** The config with each loader replaced by what `change` returns for it, if anything. */
export function mapLoaders< T extends Configuration >(
	config: T,
	change: ( use: LoaderUse ) => LoaderUse | undefined
): T {
	const visit = ( item: unknown ): unknown => {
		if ( Array.isArray( item ) ) {
			return item.map( visit );
		}
		if ( typeof item === 'function' ) {
			return ( data: unknown ) => visit( item( data ) );
		}
		if ( ! item || item === '...' ) {
			return item;
		}
		const rule = { ...( typeof item === 'string' ? { loader: item } : item ) } as RuleSetRule;
		const { loader, options = {} } = rule;
		if ( loader ) {
			const changed = typeof options !== 'string' && change( { loader, options } );
			return changed ? { ...rule, ...changed } : item;
		}
		const nested = ( [ 'use', 'oneOf', 'rules' ] as const ).filter( ( key ) => rule[ key ] );
		return {
			...rule,
			...Object.fromEntries( nested.map( ( key ) => [ key, visit( rule[ key ] ) ] ) ),
		};
	};
	const rules = visit( config.module?.rules ?? [] ) as RuleSetRule[];
	return { ...config, module: { ...config.module, rules } };
}
