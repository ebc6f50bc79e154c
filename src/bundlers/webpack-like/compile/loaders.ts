import type { Configuration, RuleSetRule } from 'webpack';

/** Rules, and the items of their `use`, both name a loader and its options in this way. */
export interface LoaderUse {
	loader: string;
	options: object;
}

/** Whether it is this loader: by name, by path, or as built into Rspack. */
export const isLoader = ( { loader }: LoaderUse, name: string ): boolean =>
	loader.split( /[\\/:]/ ).includes( name );

/** The config with each loader replaced by the one or several that `change` returns for it, if any. */
export function mapLoaders< T extends Configuration >(
	config: T,
	change: ( use: LoaderUse ) => LoaderUse | LoaderUse[] | undefined
): T {
	const changeOf = ( { loader, options = {} }: RuleSetRule ) =>
		loader && typeof options !== 'string' ? change( { loader, options } ) : undefined;

	const visitUse = ( use: unknown ): unknown => {
		if ( Array.isArray( use ) ) {
			return use.flatMap( visitUse );
		}
		if ( typeof use === 'function' ) {
			return ( data: unknown ) => visitUse( use( data ) );
		}
		const item = ( typeof use === 'string' ? { loader: use } : use || {} ) as RuleSetRule;
		const changed = changeOf( item );
		return Array.isArray( changed ) ? changed : changed ? { ...item, ...changed } : use;
	};

	const visitRule = ( given: unknown ): unknown => {
		if ( ! given || typeof given !== 'object' ) {
			return given;
		}
		const rule = given as RuleSetRule;
		const changed = changeOf( rule );
		return {
			...rule,
			...( rule.use && { use: visitUse( rule.use ) } ),
			...( rule.oneOf && { oneOf: rule.oneOf.map( visitRule ) } ),
			...( rule.rules && { rules: rule.rules.map( visitRule ) } ),
			...( Array.isArray( changed )
				? { loader: undefined, options: undefined, use: changed }
				: changed ),
		};
	};
	const rules = ( config.module?.rules ?? [] ).map( visitRule ) as RuleSetRule[];
	return { ...config, module: { ...config.module, rules } };
}
