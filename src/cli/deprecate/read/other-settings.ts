// A helper or PHP can add to a block's settings, and adds nothing to its deprecations. The running
// block shows what they add. Where it cannot run, a copy without that would drop stored values.
import type * as t from '@babel/types';
import { attempt, Refusal } from '../refusal';
import { isMember, isName, isVariable, writeAt } from './scopes';
import {
	closest,
	fieldOf,
	isFunction,
	nodesIn,
	parentOf,
	placeOf,
	textOf,
	type Snapshot,
} from './script';
import { isScript } from './snapshot';
import { dataOf, isCallOf, keyOf, nodeOf, propertyOf, resolve } from './values';
import { VERSION_KEYS, type Version } from './version';

const KEYS: string[] = [ ...VERSION_KEYS, 'deprecated' ];

const isRegisterCall = ( node: t.Node ): node is t.CallExpression =>
	node.type.endsWith( 'CallExpression' ) &&
	!! attempt( () => isCallOf( node as t.CallExpression, 'registerBlockType' ) );

/** The setting that a node gives a value to, if it does. */
function settingSetBy( node: t.Node ): string | undefined {
	// { ...settings, apiVersion: 3 }
	if ( parentOf( node )?.type === 'ObjectExpression' && node.type !== 'SpreadElement' ) {
		return KEYS.find( ( key ) => key === keyOf( node ) );
	}
	// settings.attributes.id = { type: 'string' };
	const name =
		isName( node ) && isVariable( node ) ? node.name : isMember( node ) && keyOf( node );
	if ( name && KEYS.includes( name ) && writeAt( node ) ) {
		return name;
	}
	// { ...DEFAULTS, ...settings }
	const merged = node.type === 'SpreadElement' ? node.argument : node;
	return merged !== node || fieldOf( node ) === 'arguments'
		? KEYS.find( ( key ) => attempt( () => nodeOf( propertyOf( merged, key ) ) ) )
		: undefined;
}

/** The nodes of a function, and of the project's functions that it calls. */
function codeRunBy( helper: t.Node, seen = new Set< t.Node >() ): t.Node[] {
	if ( seen.has( helper ) ) {
		return [];
	}
	seen.add( helper );
	const nodes = nodesIn( helper );
	const called = nodes
		.filter( ( node ) => fieldOf( node ) === 'callee' )
		.flatMap( ( callee ) => attempt( () => resolve( callee ) ) ?? [] )
		.filter( isFunction );
	return [ ...nodes, ...called.flatMap( ( each ) => codeRunBy( each, seen ) ) ];
}

const isTopLevel = ( node: t.Node ) => parentOf( node )?.type === 'Program';

/** The code of the functions that may register an exported `settings` object. */
function helpersOfExports( snapshot: Snapshot ): t.Node[] {
	const isNamed = ( node: t.Node ) =>
		attempt( () => dataOf( nodeOf( propertyOf( node, 'name' ) ) ?? node ) ) !== undefined;
	return snapshot
		.search( 'registerBlockType' )
		.filter( isScript )
		.flatMap( ( file ) => attempt( () => snapshot.script( file ).calls ) ?? [] )
		.filter( ( call ) => isRegisterCall( call ) && call.arguments.length > 1 )
		.filter( ( call ) => ! isNamed( call.arguments[ 0 ] ) )
		.map( ( call ) => closest( call, isFunction ) ?? closest( call, isTopLevel )! )
		.filter( ( helper ) =>
			nodesIn( helper ).some( ( node ) => isName( node ) && node.name === 'settings' )
		)
		.flatMap( ( helper ) => codeRunBy( helper ) );
}

/** What the helpers of exports set is the same for every block. */
const setByHelpers = new WeakMap< Snapshot, t.Node | undefined >();

/** `call` is the call that registers the block. A block that exports its settings has none. */
export function checkHelpers( snapshot: Snapshot, name: string, call?: t.CallExpression ): void {
	if ( call && isCallOf( call, 'registerBlockType' ) ) {
		return;
	}
	const code = call && codeRunBy( resolve( call.callee ) );
	if ( code && ! code.some( isRegisterCall ) ) {
		throw new Refusal(
			`${ placeOf( call ) } registers ${ name } through ${ textOf( call.callee ) }(), and what that does to the settings cannot be read.`
		);
	}
	if ( ! code && ! setByHelpers.has( snapshot ) ) {
		setByHelpers.set( snapshot, helpersOfExports( snapshot ).find( settingSetBy ) );
	}
	const node = code ? code.find( settingSetBy ) : setByHelpers.get( snapshot );
	if ( node ) {
		throw new Refusal(
			`${ placeOf( node ) } sets "${ settingSetBy( node ) }" as it registers ${ name }.`
		);
	}
}

export function checkPhp( snapshot: Snapshot, name: string, version: Version ): void {
	const arrayKeys = { attributes: 'attributes', supports: 'supports', apiVersion: 'api_version' };
	const call = new RegExp( `register_block_type\\s*\\(\\s*['"]${ name }['"][^;]*` );
	for ( const file of snapshot.search( name ).filter( ( it ) => it.endsWith( '.php' ) ) ) {
		const [ text ] = String( snapshot.read( file ) ).match( call ) ?? [ '' ];
		for ( const [ key, arrayKey ] of Object.entries( arrayKeys ) ) {
			const isSet = new RegExp( `['"]${ arrayKey }['"]\\s*=>` ).test( text );
			if ( isSet && ! version[ key as keyof Version ] ) {
				throw new Refusal(
					`${ snapshot.label( file ) } sets the "${ key }" of ${ name } in PHP.`
				);
			}
		}
	}
}
