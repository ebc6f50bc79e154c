import { isSameSequence } from './values';

/** An item that was replaced with another of the same name. */
export interface Pair< Item > {
	before: Item;
	after: Item;
}

export interface Difference< Item > {
	added: Item[];
	removed: Item[];
	replaced: Pair< Item >[];
	isReordered: boolean;
}

export function differenceBetween< Item >(
	before: Item[],
	after: Item[],
	nameOf: ( item: Item ) => string
): Difference< Item > {
	const [ had, has ] = [ new Set( before ), new Set( after ) ];
	const removed = before.filter( ( item ) => ! has.has( item ) );
	const added: Item[] = [];
	const successors = new Map< Item, Item >();
	for ( const item of after.filter( ( it ) => ! had.has( it ) ) ) {
		const index = removed.findIndex( ( old ) => nameOf( old ) === nameOf( item ) );
		if ( index < 0 ) {
			added.push( item );
		} else {
			successors.set( removed.splice( index, 1 )[ 0 ], item );
		}
	}
	const survivors = before
		.map( ( it ) => successors.get( it ) ?? it )
		.filter( ( it ) => has.has( it ) );
	return {
		added,
		removed,
		replaced: [ ...successors ].map( ( [ old, item ] ) => ( { before: old, after: item } ) ),
		isReordered: ! isSameSequence(
			survivors,
			after.filter( ( it ) => ! added.includes( it ) )
		),
	};
}
