// One version of a block: the current one, a previous one, or an item of `deprecated`.
import type * as t from '@babel/types';
import { attempt } from '../refusal';
import { fingerprintOf } from './fingerprint';
import { textOf, unwrap } from './script';
import { dataOf, nodeOf, propertyOf, resolve } from './values';

/** The settings that decide a block's stored markup. A deprecation inherits none of them. */
export const VERSION_KEYS = [ 'apiVersion', 'attributes', 'supports', 'save' ] as const;

export type Version = Partial< Record< ( typeof VERSION_KEYS )[ number ], t.Node > >;

/** The function that we write beside a list, to add later migrations to an older deprecation. */
export const CHAIN_FUNCTION = 'withMigrations';

export const isChained = ( node: t.Node ): node is t.CallExpression =>
	node.type === 'CallExpression' && textOf( node.callee ) === CHAIN_FUNCTION;

/** Whether a setting has the value that WordPress gives to one that is left out. */
function isDefault( node: t.Node ): boolean {
	const value = resolve( node );
	return value.type === 'ArrowFunctionExpression'
		? value.body.type === 'NullLiteral'
		: [ '{}', '1' ].includes( JSON.stringify( dataOf( value ) ) );
}

/** The settings in which two versions differ. */
export function differences( a: Version, b: Version ): string[] {
	const describe = ( node?: t.Node ) =>
		node && ! isDefault( node ) ? fingerprintOf( node ) : '';
	return VERSION_KEYS.filter( ( key ) => describe( a[ key ] ) !== describe( b[ key ] ) );
}

export const isSame = ( a: Version | undefined, b: Version ): boolean =>
	!! a && attempt( () => differences( a, b ) )?.length === 0;

export interface Deprecation {
	/** As the list has it. */
	item: t.Node;
	/** Its object, without the migrations that the list adds. */
	object: t.Node;
	/** Missing if it is computed. */
	version?: Version;
}

export function readDeprecation( item: t.Node ): Deprecation {
	const inner = unwrap( item );
	const object = isChained( inner ) && inner.arguments.length ? inner.arguments[ 0 ] : inner;
	const found = VERSION_KEYS.map( ( key ) => attempt( () => propertyOf( object, key ) ) );
	const isKnown = found.every( ( value ) => value && value !== 'unknown' );
	const settings = VERSION_KEYS.map( ( key, index ) => [ key, nodeOf( found[ index ] ) ] );
	return { item, object, version: isKnown ? Object.fromEntries( settings ) : undefined };
}

function itemsOf( list: t.Node ): t.Node[] {
	const node = resolve( list );
	return node.type !== 'ArrayExpression'
		? [ list ]
		: node.elements.flatMap( ( item ) =>
				item?.type === 'SpreadElement' ? itemsOf( item.argument ) : ( item ?? [] )
			);
}

/** A block's deprecations, newest first. A computed part of the list counts as one. */
export function deprecationsOf( settings: t.Node ): Deprecation[] {
	const list = nodeOf( propertyOf( settings, 'deprecated' ) );
	return list ? itemsOf( list ).map( readDeprecation ) : [];
}
