/** Runs WordPress's parser with the block types and filters of another moment. */
import { mapValues } from '../shared/values';
import type { BlockType } from '.';
import { dataStores, hookNames, hookTable, readState, type HookHandler } from './internals';

/** All that decides how stored markup is parsed and validated. */
export interface Formats {
	types: Record< string, BlockType | undefined >;
	filters: Record< string, HookHandler[] | undefined >;
}

const MARKUP_FILTER = /^blocks\.(getSave|getBlockDefaultClassName|getBlockAttributes)/;

const markupFilters = () => hookNames( 'filters' ).filter( ( name ) => MARKUP_FILTER.test( name ) );

/** The types are copies, because an update may replace a `save` in place. */
export function readFormats(): Formats {
	const state = readState< { blockTypes: Record< string, BlockType > } >( 'core/blocks' );
	const table = hookTable( 'filters' )!;
	return {
		types: mapValues( state?.blockTypes ?? {}, ( type ) => ( {
			...type,
			deprecated: type.deprecated?.map?.( ( version ) => ( { ...version } ) ),
		} ) ),
		filters: Object.fromEntries(
			markupFilters().map( ( name ) => [ name, [ ...table[ name ]!.handlers ] ] )
		),
	};
}

/**
 * The parser takes no block types as arguments, but reads them from the registry. So these stand in
 * for the registered ones while `run` runs. No subscriber hears of it.
 */
export function withFormats< Result >( { types, filters }: Formats, run: () => Result ): Result {
	const holder = dataStores()![ 'core/blocks' ].store!.__unstableOriginalGetState!();
	const { root } = holder;
	const hooks = markupFilters().map( ( name ) => {
		const hook = hookTable( 'filters' )![ name ]!;
		const { handlers } = hook;
		hook.handlers = filters[ name ] ?? [];
		return { hook, handlers };
	} );
	holder.root = { ...( root as object ), blockTypes: types };
	try {
		return run();
	} finally {
		holder.root = root;
		hooks.forEach( ( { hook, handlers } ) => ( hook.handlers = handlers ) );
	}
}
