// One version of a block: the current one, a previous one, or an item of `deprecated`.
import type * as t from '@babel/types';
import { attempt } from '../refusal';
import { fingerprintOf } from './fingerprint';
import { isFunction, textOf, unwrap } from './script';
import { dataOf, entriesOf, nodeOf, propertyOf, resolve, type Data } from './values';

/** The settings that decide a block's stored markup. A deprecation inherits none of them. */
export const VERSION_KEYS = [ 'apiVersion', 'attributes', 'supports', 'save' ] as const;

export type Version = Partial< Record< ( typeof VERSION_KEYS )[ number ], t.Node > >;

/** Settings that a deprecation gets as data, on top of those in the previous version's source. */
export interface Additions {
	apiVersion?: number;
	attributes?: Record< string, Data >;
	supports?: Record< string, Data >;
}

/** The function that we write beside a list, to add later migrations to an older deprecation. */
export const CHAIN_FUNCTION = 'withMigrations';

export const isChained = ( node: t.Node ): node is t.CallExpression =>
	node.type === 'CallExpression' && textOf( node.callee ) === CHAIN_FUNCTION;

/** The function that we write beside a list, to keep an older `isEligible` off later content. */
export const GUARD_FUNCTION = 'unlessItHas';

export const isGuarded = ( node: t.Node ): node is t.CallExpression =>
	node.type === 'CallExpression' && textOf( node.callee ) === GUARD_FUNCTION;

/** Whether a setting has the value that WordPress gives to one that is left out. */
function isDefault( node: t.Node ): boolean {
	const value = resolve( node );
	return value.type === 'ArrowFunctionExpression'
		? value.body.type === 'NullLiteral'
		: [ '{}', '1' ].includes( JSON.stringify( dataOf( value ) ) );
}

/** The settings in which two versions differ. */
export function differences( a: Version, b: Version ): ( keyof Version )[] {
	const describe = ( node?: t.Node ) =>
		node && ! isDefault( node ) ? fingerprintOf( node ) : '';
	return VERSION_KEYS.filter( ( key ) => describe( a[ key ] ) !== describe( b[ key ] ) );
}

export const isSame = ( a: Version | undefined, b: Version ): boolean =>
	!! a && attempt( () => differences( a, b ) )?.length === 0;

/** Whether a version stores only its comment, as a dynamic block does. */
export function savesNothing( { save }: Version ): boolean {
	const code = save && resolve( save );
	if ( ! code || ! isFunction( code ) ) {
		return ! code;
	}
	const [ first ] = code.body.type === 'BlockStatement' ? code.body.body : [ code.body ];
	const value = first?.type === 'ReturnStatement' ? first.argument : first;
	return ! value || unwrap( value ).type === 'NullLiteral';
}

/** Whether a deprecation is a copy of a version, apart from the additions that it was given. */
export function isCopyOf(
	copy: Version | undefined,
	original: Version,
	additions: Additions
): boolean {
	const isExplained = ( key: keyof Version ) => {
		const added = key !== 'save' && additions[ key ];
		const [ a, b ] = [ copy![ key ], original[ key ] ].map( ( node ) => {
			const entries = node ? entriesOf( node ) : [];
			return (
				entries &&
				[ ...entries ]
					.filter( ( [ name ] ) => ! Object.hasOwn( Object( added ), name ) )
					.map( ( [ name, value ] ) => name + fingerprintOf( value ) )
					.join()
			);
		} );
		return !! added && ( a === undefined || b === undefined || a === b );
	};
	return !! copy && !! attempt( () => differences( copy, original ).every( isExplained ) );
}

export interface Deprecation {
	/** As the list has it. */
	item: t.Node;
	/** Its object, without what the list adds to it. */
	object: t.Node;
	/** Missing if it is computed. */
	version?: Version;
}

function objectIn( item: t.Node ): t.Node {
	const inner = unwrap( item );
	return ( isChained( inner ) || isGuarded( inner ) ) && inner.arguments.length
		? objectIn( inner.arguments[ 0 ] )
		: inner;
}

export function readDeprecation( item: t.Node ): Deprecation {
	const object = objectIn( item );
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
