import { isEqual, isSameSequence, type Fields } from '../../../shared/values';
import { patchState, readState } from '../../../platform/wordpress/internals';
import type { Api, Registry, Rewrite, Target } from '../registry';

export type Category = Fields & { slug: string };

const read = () => readState< { categories?: Category[] } >( 'core/blocks' )?.categories;
const slugOf = ( category: Category ) => category?.slug;

/** As in WordPress, a slug that appears twice keeps its first position and its last value. */
const withoutRepeats = ( list: Category[] ) => [
	...new Map( list.map( ( it ) => [ slugOf( it ), it ] ) ).values(),
];

/**
 * Maps each item of `after` to the item of `before` that it is, or that it is an edited copy of.
 */
function findCarried( before: Category[], after: Category[] ): Map< Category, Category > {
	const originByItem = new Map< Category, Category >();
	for ( const origin of before ) {
		const namesakes = after.filter( ( it ) => slugOf( it ) === slugOf( origin ) );
		if ( namesakes.length ) {
			originByItem.set( namesakes.includes( origin ) ? origin : namesakes[ 0 ], origin );
		}
	}
	return originByItem;
}

/**
 * `setCategories` takes a whole list, which callers make from the one that they found. This works
 * out what they did to it, so that a replay can do the same to the list that a page load would have.
 */
export function rewriteBetween( before: Category[], after: Category[] ): Rewrite< Category > {
	const originByItem = findCarried( before, after );
	const carried = after.filter( ( it ) => originByItem.has( it ) );
	if ( ! carried.length ) {
		return () => withoutRepeats( after );
	}
	const order = carried.map( slugOf );
	const known = before.map( slugOf );
	const isReordered = ! isSameSequence(
		order,
		known.filter( ( slug ) => order.includes( slug ) )
	);
	const rankOf = ( it: Category ) => ( order.indexOf( it.slug ) + 1 || order.length + 1 ) - 1;

	function patch( item: Category ): Category {
		const edited = carried[ order.indexOf( item.slug ) ];
		const origin = originByItem.get( edited );
		const keys = Object.keys( { ...origin, ...edited } ).filter(
			( key ) => ! isEqual( origin![ key ], edited[ key ] )
		);
		return keys.reduce( ( sum, key ) => ( { ...sum, [ key ]: edited[ key ] } ), item );
	}

	return ( items ) => {
		const list = items
			.filter( ( { slug } ) => order.includes( slug ) || ! known.includes( slug ) )
			.map( patch );
		if ( isReordered ) {
			list.sort( ( a, b ) => rankOf( a ) - rankOf( b ) );
		}
		let next = 0;
		for ( const item of after ) {
			if ( item === carried.at( -1 ) ) {
				next = list.length;
			} else if ( originByItem.has( item ) ) {
				next = list.findIndex( ( { slug } ) => slug === item.slug ) + 1 || next;
			} else {
				list.splice( next++, 0, item );
			}
		}
		return withoutRepeats( list );
	};
}

export const blockCategories: Registry< Category > = {
	title: 'block categories',
	label: ( { slug } ) => `block category ${ slug }`,
	onDuplicate: () => 'replace',
	revision: read,
	scopes: () => [ '' ],
	read: () => read()!,
	write: ( _, categories ) => patchState( 'core/blocks', { categories } ),
	nameOf: slugOf,
	rewriteBetween,
};

const target = ( name: string, rewrite: Rewrite< Category > ): Target[] => [
	{ registry: blockCategories, scope: '', kind: 'rewrite', name, rewrite: rewrite as Rewrite },
];

export const blockCategoryApis: Record< string, Api > = {
	setCategories: {
		targets( given ) {
			const list: Category[] = Array.isArray( given ) ? [ ...given ] : [];
			return target( list.map( slugOf ).join(), rewriteBetween( read() ?? [], list ) );
		},
	},
	updateCategory: {
		targets: ( slug, given ) => {
			const fields = { ...( given as Fields ) };
			return target( `${ slug } ${ Object.keys( fields ) }`, ( items ) =>
				items.map( ( it ) => ( it.slug === slug ? { ...it, ...fields } : it ) )
			);
		},
	},
};
