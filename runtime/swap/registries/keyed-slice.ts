import { patchState, readState } from '../../platform/wordpress/internals';
import type { Registry } from './registry';

/** A registry that is one object in a data store's state, with a key for each item. */
export function keyedSlice(
	store: string,
	slice: string,
	noun: string,
	onDuplicate: Registry[ 'onDuplicate' ]
): Registry & { named( name: string, item: object ): object } {
	const nameByItem = new WeakMap< object, string >();
	const nameOf = ( item: object ) => nameByItem.get( item )!;
	const itemsByName = () => readState( store )?.[ slice ] as Record< string, object > | undefined;

	return {
		title: `${ noun }s`,
		label: ( item ) => `${ noun } ${ nameOf( item ) }`,
		onDuplicate,
		revision: itemsByName,
		scopes: () => [ '' ],
		read: () =>
			Object.entries( itemsByName()! ).map( ( [ name, item ] ) => {
				nameByItem.set( item, name );
				return item;
			} ),
		write: ( _, items ) =>
			patchState( store, {
				[ slice ]: Object.fromEntries( items.map( ( item ) => [ nameOf( item ), item ] ) ),
			} ),
		nameOf,
		// For an item that is not in the store yet.
		named: ( name, item ) => ( nameByItem.set( item, name ), item ),
	};
}
