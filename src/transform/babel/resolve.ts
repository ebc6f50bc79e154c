import type { NodePath, types as t } from '@babel/core';
import { globalObject, packages, type Place } from './places';
import { isCall, isMember, isWrapper, keyName, memberName, stringValue, unwrap } from './syntax';
import { isTypeScriptVariable } from './typescript-variables';

export type Scope = NodePath[ 'scope' ];
type Binding = NonNullable< ReturnType< Scope[ 'getBinding' ] > >;

const placeByBinding = new WeakMap< Binding, Place | undefined >();

const memberOf = ( place: Place | undefined, name: string | undefined ) =>
	name === undefined ? undefined : place?.members.get( name );

const packageNamed = ( name: string | undefined ) =>
	name === undefined ? undefined : packages.get( name );

/** Which of WordPress's objects or functions an expression stands for, if any. */
export function resolve( expression: t.Node, scope: Scope ): Place | undefined {
	const node = unwrap( expression );
	switch ( node.type ) {
		case 'Identifier': {
			const binding = runtimeBinding( node.name, scope );
			const place = binding ? resolveBinding( binding ) : memberOf( globalObject, node.name );
			return place && isTypeScriptVariable( node.name, scope ) ? undefined : place;
		}
		// wp.blocks, wp?.[ 'blocks' ]
		case 'MemberExpression':
		case 'OptionalMemberExpression':
			return memberOf( resolve( node.object, scope ), memberName( node ) );
		// window.wp && window.wp.blocks, window.wp || {}
		case 'LogicalExpression':
			return resolve( node.operator === '&&' ? node.right : node.left, scope );
		// window.wp = window.wp || {}
		case 'AssignmentExpression':
			return node.operator === '=' ? resolve( node.right, scope ) : undefined;
		// require( '@wordpress/blocks' )
		case 'CallExpression':
			return packageNamed( requiredName( node, scope ) );
		// await import( '@wordpress/blocks' )
		case 'AwaitExpression':
			return packageNamed( importedName( unwrap( node.argument ) ) );
	}
}

export function requiredName( { callee, arguments: args }: t.CallExpression, scope: Scope ) {
	const isRequire =
		callee.type === 'Identifier' &&
		callee.name === 'require' &&
		! runtimeBinding( 'require', scope );
	return isRequire ? stringValue( args[ 0 ] ) : undefined;
}

function importedName( node: t.Node ) {
	if ( node.type === 'ImportExpression' ) {
		return stringValue( node.source );
	}
	return isCall( node ) && node.callee.type === 'Import'
		? stringValue( node.arguments[ 0 ] )
		: undefined;
}

/** `declare const wp: any` describes a global, and binds nothing. */
export function runtimeBinding( name: string, scope: Scope ): Binding | undefined {
	const binding = scope.getBinding( name );
	const declaration = binding?.path.parent;
	return declaration?.type === 'VariableDeclaration' && declaration.declare ? undefined : binding;
}

function resolveBinding( binding: Binding ): Place | undefined {
	if ( ! placeByBinding.has( binding ) ) {
		// Aliases that lead back to themselves find this and stop.
		placeByBinding.set( binding, undefined );
		// Babel counts a `var` in a loop as its own reassignment.
		if ( binding.constantViolations.every( ( { node } ) => node === binding.path.node ) ) {
			placeByBinding.set( binding, resolveDeclaration( binding ) );
		}
	}
	return placeByBinding.get( binding );
}

function resolveDeclaration( { path, kind, identifier }: Binding ): Place | undefined {
	const { node, parent } = path;
	if ( parent.type === 'ImportDeclaration' ) {
		const namespace = packages.get( parent.source.value );
		return node.type === 'ImportSpecifier'
			? memberOf( namespace, keyName( node.imported ) )
			: namespace;
	}
	if ( node.type === 'VariableDeclarator' && node.init ) {
		return resolvePattern( node.id, identifier.name, node.init, path.scope );
	}
	const argument = kind === 'param' && immediateArgument( path );
	return argument
		? resolvePattern( node, identifier.name, argument.node, argument.scope )
		: undefined;
}

function resolvePattern( pattern: t.Node, name: string, value: t.Node, scope: Scope ) {
	const keys = keysTo( name, pattern );
	const place = keys?.reduce( memberOf, resolve( value, scope ) );
	// const register = registerBlockType: the alias already holds the tracked function.
	return keys?.length || place?.members.size ? place : undefined;
}

/** The keys that lead to a name in a pattern: `blocks` and `x` in `{ blocks: { x: name } }`. */
function keysTo( name: string, pattern: t.Node ): Array< string | undefined > | undefined {
	switch ( pattern.type ) {
		case 'Identifier':
			return pattern.name === name ? [] : undefined;
		case 'AssignmentPattern':
			return keysTo( name, pattern.left );
		case 'ObjectPattern':
			for ( const property of pattern.properties ) {
				const keys = property.type === 'ObjectProperty' && keysTo( name, property.value );
				if ( keys ) {
					return [ keyName( property.key, property.computed ), ...keys ];
				}
			}
	}
}

function outerPath( path: NodePath ): NodePath {
	return path.parentPath && isWrapper( path.parent ) ? outerPath( path.parentPath ) : path;
}

/** What a parameter receives, where its function is called on the spot. */
function immediateArgument( parameter: NodePath ) {
	const fn = parameter.parentPath;
	if ( ! fn?.isFunctionExpression() && ! fn?.isArrowFunctionExpression() ) {
		return undefined;
	}
	// TypeScript's `this` parameter takes no argument.
	const first = fn.node.params[ 0 ];
	let index = Number( parameter.key ) - Number( keyName( first ) === 'this' );

	let callee = outerPath( fn );
	// ( function ( wp ) {} ).call( this, window.wp )
	if (
		callee.parentPath &&
		isMember( callee.parent ) &&
		memberName( callee.parent ) === 'call'
	) {
		callee = outerPath( callee.parentPath );
		index++;
	}
	if ( callee.key !== 'callee' || ! isCall( callee.parent ) ) {
		return undefined;
	}
	const args = callee.parent.arguments.slice( 0, index + 1 );
	return args[ index ] && args.every( ( { type } ) => type !== 'SpreadElement' )
		? { node: args[ index ], scope: fn.scope.parent }
		: undefined;
}
