// Works out what an expression stands for, without running any of the project's code.
import type * as t from '@babel/types';
import { attempt } from '../refusal';
import { exportOf, originOf, plainKeyOf, requiredBy, type Origin } from './origins';
import {
	bindingOf,
	isGlobal,
	isMember,
	isName,
	writesTo,
	type Binding,
	type Write,
} from './scopes';
import { fieldOf, isFunction, parentOf, textOf, unwrap, withWrappers } from './script';

export type Data = string | number | boolean | null | Data[] | { [ key: string ]: Data };

/** A property's value (a method is its own value), or why there is none. */
export type Found = t.Node | 'absent' | 'unknown';

export const nodeOf = ( found: Found | undefined ): t.Node | undefined =>
	typeof found === 'string' ? undefined : found;

/** Core blocks set private settings under computed keys. Nobody sets one of these that way. */
const BLOCK_SETTING = /^(name|edit|save|attributes|supports|apiVersion|deprecated)$/;

/** The nodes being evaluated, since a value can be defined in terms of itself. */
const underWay = new Set< t.Node >();

function guarded< T >( node: t.Node, fallback: T, evaluate: () => T ): T {
	if ( underWay.has( node ) ) {
		return fallback;
	}
	underWay.add( node );
	try {
		return evaluate();
	} finally {
		underWay.delete( node );
	}
}

/** The key of a property or a member expression, also where a constant gives it. */
export function keyOf( node: t.Node ): string | undefined {
	const { key, property, computed } = node as t.ObjectProperty & t.MemberExpression;
	const data = computed ? dataOf( key ?? property ) : plainKeyOf( node );
	return typeof data === 'string' || typeof data === 'number' ? String( data ) : undefined;
}

/** The places that change a variable: directly, or by passing it to a function that does. */
export function changesTo( binding: Binding ): Write[] {
	const throughCalls = binding.uses.flatMap( ( use ) => {
		const call = parentOf( use ) as t.CallExpression;
		const callee = fieldOf( use ) === 'arguments' && attempt( () => resolve( call.callee ) );
		const parameter =
			callee &&
			isFunction( callee ) &&
			callee.params[ call.arguments.indexOf( use as t.Identifier ) ];
		const inner = parameter && bindingOf( parameter );
		return (
			( inner ? writesTo( inner ) : [] )
				// Giving the parameter itself a new value changes nothing outside.
				.filter( ( { node, member } ) => member || node.type === 'CallExpression' )
				.map( ( { member } ) => ( { node: call, member } ) )
		);
	} );
	return [ ...writesTo( binding ), ...throughCalls ];
}

/** Whether code changes a variable after its declaration: its property `key`, or any part of it. */
function isChanged( binding: Binding | undefined, key?: string ): boolean {
	return ( binding ? changesTo( binding ) : [] ).some( ( { member } ) => {
		if ( ! member || key === undefined ) {
			return true;
		}
		const written = keyOf( member );
		return written === undefined ? ! BLOCK_SETTING.test( key ) : written === key;
	} );
}

/** The value that a declaration assigns to its whole pattern. A parameter has one in an IIFE. */
export function assignedTo( pattern: t.Node ): t.Node | undefined {
	const owner = parentOf( pattern )!;
	if ( owner.type === 'VariableDeclarator' ) {
		return owner.init ?? undefined;
	}
	if ( ! isFunction( owner ) || fieldOf( pattern ) !== 'params' ) {
		return undefined;
	}
	const callee = withWrappers( owner );
	const call = parentOf( callee );
	return call?.type === 'CallExpression' && call.callee === callee
		? call.arguments[ ( owner.params as t.Node[] ).indexOf( pattern ) ]
		: undefined;
}

/** The value that a name or a nested pattern is declared with. */
function declaredValueOf( target: t.Node ): t.Node | undefined {
	const parent = parentOf( target )!;
	if ( parent.type === 'ObjectProperty' ) {
		const [ whole, key ] = [ declaredValueOf( parentOf( parent )! ), keyOf( parent ) ];
		return whole && key ? nodeOf( propertyOf( whole, key ) ) : undefined;
	}
	return /^(Function|Class)Declaration$/.test( parent.type ) && fieldOf( target ) === 'id'
		? parent
		: assignedTo( target );
}

/** The one declaration that gives a variable its value, if nothing changes that later. */
function declarationOf( node: t.Node, origin: Origin | undefined, key?: string ) {
	if ( origin?.kind !== 'variable' || isChanged( origin.binding, key ) ) {
		return undefined;
	}
	const ids = origin.binding.ids.filter( ( id ) => ! parentOf( id )!.type.startsWith( 'TS' ) );
	return ids.length === 1 && ! isChanged( bindingOf( node ), key ) ? ids[ 0 ] : undefined;
}

export function valueAt( origin: Origin | undefined ): t.Node | undefined {
	if ( origin?.kind === 'variable' ) {
		return origin.binding.ids[ 0 ];
	}
	return origin?.kind === 'value' ? origin.node : undefined;
}

/**
 * The expression, function or class that a node stands for, as far as that is certain. With `key`,
 * only that property is of interest, and later changes to the others do not matter.
 */
export function resolve( wrapped: t.Node, key?: string ): t.Node {
	const node = unwrap( wrapped );
	return guarded( node, node, () => {
		const origin = originOf( node );
		let next: t.Node | undefined;
		if ( origin?.kind === 'value' ) {
			next = isChanged( bindingOf( node ), key ) ? undefined : origin.node;
		} else if ( origin ) {
			const id = declarationOf( node, origin, key );
			next = id && declaredValueOf( id );
		} else if ( isMember( node ) ) {
			const name = keyOf( node );
			next = name === undefined ? undefined : nodeOf( propertyOf( node.object, name ) );
		} else if ( node.type === 'CallExpression' && textOf( node.callee ) === 'Object.freeze' ) {
			next = node.arguments[ 0 ];
		}
		return next ? resolve( next, key ) : node;
	} );
}

/** The properties of an object literal, or the objects that `Object.assign` merges. */
function partsOf( node: t.Node ): t.Node[] | undefined {
	if ( node.type === 'CallExpression' && textOf( node.callee ) === 'Object.assign' ) {
		return node.arguments;
	}
	return node.type === 'ObjectExpression' ? node.properties : undefined;
}

const isProperty = ( node: t.Node ): node is t.ObjectProperty | t.ObjectMethod =>
	node.type === 'ObjectProperty' || node.type === 'ObjectMethod';

const mergedIn = ( part: t.Node ) => ( part.type === 'SpreadElement' ? part.argument : part );

function propertyAmong( parts: t.Node[], key: string ): Found {
	for ( const part of parts.toReversed() ) {
		if ( ! isProperty( part ) ) {
			const found = propertyOf( mergedIn( part ), key );
			if ( found !== 'absent' ) {
				return found;
			}
		} else if ( keyOf( part ) === key ) {
			const method = part.type === 'ObjectMethod' && part.kind === 'method' && part;
			return part.type === 'ObjectProperty' ? part.value : method || 'unknown';
		} else if ( keyOf( part ) === undefined && ! BLOCK_SETTING.test( key ) ) {
			return 'unknown';
		}
	}
	return 'absent';
}

export function propertyOf( object: t.Node, key: string ): Found {
	const node = resolve( object, key );
	const origin = originOf( node );
	return guarded< Found >( node, 'unknown', () => {
		if ( origin?.kind === 'namespace' ) {
			const exported = exportOf( origin.script, key );
			return exported ? ( valueAt( exported ) ?? 'unknown' ) : 'absent';
		}
		// const { name, ...rest } = metadata;
		const id = declarationOf( node, origin, key );
		const pattern = id && parentOf( id )!.type === 'RestElement' && parentOf( parentOf( id )! );
		if ( pattern && pattern.type === 'ObjectPattern' ) {
			const whole = declaredValueOf( pattern );
			const isTaken = pattern.properties.some( ( each ) => keyOf( each ) === key );
			return isTaken ? 'absent' : ( ( whole && propertyOf( whole, key ) ) ?? 'unknown' );
		}
		// ...( isExperimental && { example } )
		if ( node.type === 'ConditionalExpression' || node.type === 'LogicalExpression' ) {
			const choices =
				node.type === 'ConditionalExpression'
					? [ node.consequent, node.alternate ]
					: [ node.right, ...( node.operator === '&&' ? [] : [ node.left ] ) ];
			const isAbsent = choices.every( ( each ) => propertyOf( each, key ) === 'absent' );
			return isAbsent ? 'absent' : 'unknown';
		}
		const parts = node.type.endsWith( 'Literal' ) ? [] : partsOf( node );
		return parts ? propertyAmong( parts, key ) : 'unknown';
	} );
}

/** Every property of an object, if all their keys are known. */
export function entriesOf( object: t.Node ): Map< string, t.Node > | undefined {
	const node = resolve( object );
	const parts = partsOf( node );
	return guarded( node, undefined, () => {
		const entries = new Map< string, t.Node >();
		for ( const part of parts ?? [] ) {
			const key = isProperty( part ) ? keyOf( part ) : undefined;
			const added =
				key === undefined
					? entriesOf( mergedIn( part ) )
					: new Map( [ [ key, part.type === 'ObjectProperty' ? part.value : part ] ] );
			if ( ! added ) {
				return undefined;
			}
			added.forEach( ( value, name ) => entries.set( name, value ) );
		}
		return parts && entries;
	} );
}

const isText = ( data: Data | undefined ) => typeof data === 'string' || typeof data === 'number';

/** The value of an expression that is plain data, as JSON could hold it. */
export function dataOf( expression: t.Node ): Data | undefined {
	const node = resolve( expression );
	const entries = entriesOf( node );
	return guarded< Data | undefined >( node, undefined, () => {
		switch ( node.type ) {
			case 'StringLiteral':
			case 'NumericLiteral':
			case 'BooleanLiteral':
				return node.value;
			case 'NullLiteral':
				return null;
			case 'UnaryExpression': {
				const value = node.operator === '-' && dataOf( node.argument );
				return typeof value === 'number' ? -value : undefined;
			}
			case 'BinaryExpression': {
				const left = node.operator === '+' && dataOf( node.left );
				const right = typeof left === 'string' && dataOf( node.right );
				return isText( right ) ? `${ left }${ right }` : undefined;
			}
			case 'TemplateLiteral': {
				const values = node.expressions.map( dataOf );
				const texts = node.quasis.map(
					( { value }, index ) => `${ value.cooked }${ values[ index ] ?? '' }`
				);
				return values.every( isText ) ? texts.join( '' ) : undefined;
			}
			case 'ArrayExpression': {
				const items = node.elements.map( ( item ) =>
					item ? dataOf( item ) : undefined
				);
				return items.includes( undefined ) ? undefined : ( items as Data[] );
			}
		}
		const values = [ ...( entries ?? [] ) ].map( ( [ key, value ] ) => [
			key,
			dataOf( value ),
		] );
		return entries && values.every( ( [ , value ] ) => value !== undefined )
			? Object.fromEntries( values )
			: undefined;
	} );
}

function outsideNameOfTarget( target: t.Node ): string | undefined {
	const parent = parentOf( target )!;
	if ( parent.type === 'ObjectProperty' ) {
		return extend( outsideNameOfTarget( parentOf( parent )! ), keyOf( parent ) );
	}
	// declare const wp: WordPress;
	if (
		isName( target ) &&
		( parentOf( parent ) as t.VariableDeclaration | undefined )?.declare
	) {
		return target.name;
	}
	const value = assignedTo( target );
	return value && outsideNameOf( value );
}

function extend( name: string | undefined, key: string | undefined ) {
	return name && key && ( name === 'window' ? key : `${ name }.${ key }` );
}

/**
 * The full name of something that a package or a global provides, under whichever alias: for
 * example `wp.element.createElement`, or `"@wordpress/blocks".registerBlockType`.
 */
export function outsideNameOf( wrapped: t.Node ): string | undefined {
	const node = unwrap( wrapped );
	const origin = originOf( node );
	return guarded( node, undefined, () => {
		if ( origin?.kind === 'package' ) {
			const source = JSON.stringify( origin.source );
			return origin.name === '*' ? source : extend( source, origin.name );
		}
		if ( origin ) {
			const id = declarationOf( node, origin );
			return id && outsideNameOfTarget( id );
		}
		if ( isMember( node ) ) {
			return extend( outsideNameOf( node.object ), keyOf( node ) );
		}
		if ( isName( node ) ) {
			return isGlobal( node ) ? node.name : undefined;
		}
		const source = requiredBy( node );
		return source && JSON.stringify( source );
	} );
}

/** Whether a call is one of WordPress's function of this name. */
export const isCallOf = ( call: t.CallExpression, name: string ): boolean =>
	`.${ outsideNameOf( call.callee ) }`.endsWith( `.${ name }` );
