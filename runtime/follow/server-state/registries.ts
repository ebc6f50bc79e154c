/**
 * Updates the block categories, styles and bindings sources that PHP registers. Each list's history
 * records what PHP's inline scripts did on the page load. This replaces those records, and the
 * update then replays the history, so that changes by other scripts still apply afterwards.
 */
import type { Change } from '../../swap/history/list';
import { allRoots } from '../../swap/history/modules';
import { listFor } from '../../swap/history/replay';
import { blockBindingsSources, hasCallbacks } from '../../swap/registries/blocks/bindings';
import {
	blockCategories,
	rewriteBetween,
	type Category,
} from '../../swap/registries/blocks/categories';
import { blockStyles } from '../../swap/registries/blocks/styles-and-variations';
import { isEqual, type Fields } from '../../shared/values';
import type { Named, ServerState } from '../../platform/wordpress/editor-page';
import { patchState, readState } from '../../platform/wordpress/internals';

const namesOf = ( items: Named[] ) => items.map( ( { name } ) => name );

/**
 * What other scripts did to PHP's categories before the runtime loaded, as a function to apply to
 * new ones.
 */
let earlyRewrite: ( ( items: Category[] ) => Category[] ) | undefined;

export function reviseCategories( previous: ServerState, fresh: ServerState ): void {
	const list = listFor( blockCategories, '' );
	const first = list.findForeign( 'rewrite' );
	if ( first && ! isEqual( previous.categories, fresh.categories ) ) {
		earlyRewrite ??= rewriteBetween( previous.categories, first.rewrite!( [] ) as Category[] );
		const rewrite = () => earlyRewrite!( fresh.categories );
		list.replaceForeign( [ first ], [ { ...first, rewrite } ] );
	}
}

/**
 * The position in a page load of the script that registers PHP's styles, among the entries that
 * have run.
 */
function positionOfStyles( { scripts, scriptsAfterStyles }: ServerState ): number {
	const roots = allRoots().filter( ( root ) => scripts.some( ( it ) => it.key === root.script ) );
	const next = roots.find( ( root ) => scriptsAfterStyles.includes( root.script! ) );
	return ( next?.positions.evaluation ?? roots.at( -1 )?.positions.ready ?? 0 ) - 0.5;
}

export function reviseStyles( previous: ServerState, fresh: ServerState ): void {
	for ( const block of Object.keys( { ...previous.stylesByBlock, ...fresh.stylesByBlock } ) ) {
		const [ old = [], styles = [] ] = [ previous, fresh ].map(
			( it ) => it.stylesByBlock[ block ]
		);
		if ( isEqual( old, styles ) ) {
			continue;
		}
		const list = listFor( blockStyles, block );
		list.observe();
		const additions = old.flatMap( ( style ) => {
			const addition = list.findForeign( 'add', style.name );
			return addition && isEqual( addition.item, style ) ? addition : [];
		} );
		// An old style that is not in the list's history was removed or overruled by a script, as it
		// would be on a fresh load.
		const lost = namesOf( old ).filter(
			( name ) => ! additions.some( ( it ) => it.name === name )
		);
		list.replaceAdditions(
			additions,
			styles.filter( ( { name } ) => ! lost.includes( name ) ),
			additions[ 0 ]?.position ?? positionOfStyles( fresh )
		);
	}
}

/**
 * When a script registers a bindings source, WordPress merges PHP's label and context into it. This
 * replaces PHP's old values in that merged source with the new ones.
 */
function absorb( source: Fields, old: Named | undefined, fresh: Named | undefined ): void {
	const contextOf = ( it?: Fields ) =>
		it?.usesContext === undefined ? [] : [ it.usesContext ].flat();
	const own = contextOf( source ).filter( ( key ) => ! contextOf( old ).includes( key ) );
	const usesContext = [ ...new Set( [ ...contextOf( fresh ), ...own ] ) ];
	source.usesContext = usesContext.length ? usesContext : undefined;
	if ( fresh && source.label === old?.label ) {
		source.label = fresh.label;
	}
}

/**
 * @return A label for each source that was mutated. The update cannot detect those changes itself.
 */
export function reviseBindingsSources( previous: ServerState, fresh: ServerState ): string[] {
	const [ old, sources ] = [ previous.bindingsSources, fresh.bindingsSources ];
	if ( isEqual( old, sources ) ) {
		return [];
	}
	const list = listFor( blockBindingsSources, '' );
	const find = ( items: Named[], name: string ) => items.find( ( it ) => it.name === name );
	const labels: string[] = [];
	for ( const name of new Set( namesOf( [ ...old, ...sources ] ) ) ) {
		const live = list.find( name );
		if (
			live &&
			hasCallbacks( live ) &&
			! isEqual( find( old, name ), find( sources, name ) )
		) {
			absorb( live as Fields, find( old, name ), find( sources, name ) );
			labels.push( blockBindingsSources.label( live, '' ) );
		}
	}
	const slice = readState( 'core/blocks' )!.blockBindingsSources as Fields;
	patchState( 'core/blocks', { blockBindingsSources: { ...slice } } );

	const isServers = ( it: Change | undefined ): it is Change =>
		!! it && ! hasCallbacks( it.item! );
	const items = sources.map( ( source ) => {
		const item = { label: source.label };
		absorb( item, undefined, source );
		return blockBindingsSources.named( source.name, item );
	} );
	// WordPress registers them before any other script runs.
	const additions = old
		.map( ( { name } ) => list.findForeign( 'add', name ) )
		.filter( isServers );
	list.replaceAdditions( additions, items, 0 );
	return labels;
}
