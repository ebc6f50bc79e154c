/**
 * What a block's attributes can hold, as a tree. A schema seldom says what is inside an object or an
 * array, so the tree also grows from examples, and from watching what `save` reads.
 */
import { isPlainObject, type Fields } from '../../../shared/values';
import type { AttributeSchema, BlockType } from '../../../platform/wordpress';
import { EDITOR_ATTRIBUTES, valuesOfSupports } from '../../../platform/wordpress/supports';
import { isCalledByProject } from '../ownership';
import { typesOf, valuesFor } from './values';

/** The key under which a list has the shape of its items. */
export const ITEM = '0';
const MAX_DEPTH = 6;
/** Of the values that examples and variations have for one attribute. */
const MAX_SEEN = 6;

export interface Shape {
	path: string[];
	schema: AttributeSchema;
	/** Values that the block's settings show, which go before made-up ones. */
	seen: unknown[];
	fields: Map< string, Shape >;
	/** A support stores it, and `seen` has all that its control gives. */
	isSupport?: boolean;
	isReadBySave?: boolean;
}

/** Two old sources give a list of nodes, and take a text in its place. */
const holdsNodes = ( { schema }: Shape ) =>
	schema.source === 'children' || schema.source === 'node';

function fieldOf( shape: Shape, key: string, schema: AttributeSchema = {} ): Shape {
	if ( ! shape.fields.has( key ) ) {
		const field = { path: [ ...shape.path, key ], schema, seen: [], fields: new Map() };
		shape.fields.set( key, field );
		addSchema( field );
		learn( field, schema.default );
	}
	return shape.fields.get( key )!;
}

function addSchema( shape: Shape ): void {
	const { query, items, properties } = shape.schema;
	const isList = typesOf( shape.schema ).includes( 'array' ) || query;
	if ( isList && ! holdsNodes( shape ) ) {
		fieldOf( shape, ITEM, query ? { properties: query } : ( items as Fields ) );
	}
	for ( const [ key, schema ] of Object.entries( ( properties ?? {} ) as Fields ) ) {
		fieldOf( shape, key, Object( schema ) );
	}
}

/** Adds the parts of a value that the block is known to take. */
export function learn( shape: Shape, value: unknown ): void {
	if ( shape.path.length > MAX_DEPTH || holdsNodes( shape ) ) {
		return;
	}
	if ( Array.isArray( value ) ) {
		value.forEach( ( item ) => learn( fieldOf( shape, ITEM ), item ) );
	} else if ( isPlainObject( value ) ) {
		// An example may name attributes that this version does not have.
		Object.keys( value )
			.filter( ( key ) => shape.path.length || shape.fields.has( key ) )
			.forEach( ( key ) => learn( fieldOf( shape, key ), value[ key ] ) );
	} else if ( /^(string|number|boolean)$/.test( typeof value ) ) {
		if ( ! shape.schema.type ) {
			shape.schema = { ...shape.schema, type: typeof value };
		}
		if ( ! shape.seen.includes( value ) && shape.seen.length < MAX_SEEN ) {
			shape.seen.push( value );
		}
	}
}

export function shapeOf( type: BlockType ): Shape {
	const root: Shape = { path: [], schema: {}, seen: [], fields: new Map() };
	for ( const [ key, schema ] of Object.entries( type.attributes ?? {} ) ) {
		fieldOf( root, key, Object( schema ) );
	}
	for ( const [ path, seen ] of valuesOfSupports( type ) ) {
		const shape = path.reduce( ( it, key ) => fieldOf( it, key ), root );
		Object.assign( shape, { seen, isSupport: true } );
	}
	return root;
}

/** Its parts are set one by one, where another object has all of its parts or none. */
export const isSparse = ( { path }: Shape ): boolean =>
	! path.length || EDITOR_ATTRIBUTES.includes( path[ 0 ] );

export const allShapes = ( shape: Shape ): Shape[] =>
	[ ...shape.fields.values() ].flatMap( ( it ) => [ it, ...allShapes( it ) ] );

/** The values of a shape that has no fields. */
export function leafValues( shape: Shape ): unknown[] {
	const { path, schema, seen, isSupport, isReadBySave } = shape;
	if ( isSupport || ( isSparse( shape ) && ( ! isReadBySave || path.length === 1 ) ) ) {
		return seen;
	}
	const key = path.findLast( ( it ) => it !== ITEM )!;
	if ( typesOf( schema ).includes( 'object' ) ) {
		return isSparse( shape ) ? [] : [ { sample: key } ];
	}
	const madeUp = valuesFor( key, holdsNodes( shape ) ? { type: 'string' } : schema );
	// An example's paragraph would only make the smallest input longer.
	const short = seen.filter( ( it ) => String( it ).length <= 40 && it !== '' );
	return [ ...new Set( path.length > 1 ? [ ...short, ...madeUp ] : [ ...madeUp, ...short ] ) ];
}

/** A value with every part of the shape in it. */
export function filled( shape: Shape ): unknown {
	const item = shape.fields.get( ITEM );
	if ( item ) {
		return [ filled( item ) ];
	}
	if ( ! shape.fields.size ) {
		const values = leafValues( shape );
		return shape.path.length > 1
			? values[ 0 ]
			: ( values.find( ( it ) => it !== shape.schema.default ) ?? values[ 0 ] );
	}
	const entries = [ ...shape.fields ].map( ( [ key, field ] ) => [ key, filled( field ) ] );
	const set = entries.filter( ( [ , value ] ) => value !== undefined );
	return set.length || ! shape.path.length ? Object.fromEntries( set ) : undefined;
}

/** WordPress's helpers read every style that there is, and the supports already stand for those. */
function noteRead( shape: Shape, key: string ): Shape | undefined {
	const isEditors = shape.path.length ? isSparse( shape ) : shape.fields.get( key )!.isSupport;
	if ( isEditors && ! isCalledByProject() ) {
		return undefined;
	}
	return Object.assign( fieldOf( shape, key ), { isReadBySave: true } );
}

/** Texts have a `link` method that nobody uses, and both texts and lists have a `length`. */
const isTextKey = ( key: string ) => key in String.prototype && key !== 'link' && key !== 'length';
const isListKey = ( key: string ) => key in Array.prototype && ! ( key in String.prototype );
const PROBED_KEYS = /^(\$\$typeof|toJSON|then|length)$/;

/**
 * Wraps a value so that the shape learns of each part that is read. A part of unknown type becomes an
 * empty object, which shows whether the code looks into it.
 */
export function watched( shape: Shape, value: unknown ): unknown {
	const isUnknown = ! shape.fields.size && ! shape.seen.length && ! shape.schema.enum;
	const mayBeObject = typesOf( shape.schema ).every( ( it ) => it === 'object' );
	const isProbe = shape.path.length > 0 && isUnknown && mayBeObject && ! shape.schema.source;
	if ( isProbe && shape.path.length < MAX_DEPTH ) {
		return probe( shape, value );
	}
	if ( holdsNodes( shape ) || ( ! Array.isArray( value ) && ! isPlainObject( value ) ) ) {
		return value;
	}
	return new Proxy( Array.isArray( value ) ? [ ...value ] : { ...value }, {
		get( target, key ) {
			const part = Reflect.get( target, key );
			const isList = Array.isArray( target );
			if (
				typeof key === 'symbol' ||
				( isList ? ! /^\d+$/.test( key ) : key in Object.prototype ) ||
				( shape.path.length ? PROBED_KEYS.test( key ) : ! shape.fields.has( key ) )
			) {
				return part;
			}
			const field = noteRead( shape, isList ? ITEM : key );
			return field ? watched( field, part ) : part;
		},
	} );
}

function probe( shape: Shape, value: unknown ): unknown {
	return new Proxy(
		{},
		{
			get( _, key ) {
				if ( key === Symbol.iterator || isListKey( String( key ) ) ) {
					fieldOf( shape, ITEM );
				} else if ( typeof key === 'symbol' || isTextKey( key ) ) {
					const part = Reflect.get( Object( String( value ) ), key );
					return typeof part === 'function' ? part.bind( String( value ) ) : part;
				} else if ( ! PROBED_KEYS.test( key ) && ! shape.fields.has( ITEM ) ) {
					noteRead( shape, key );
				}
				return undefined;
			},
		}
	);
}
