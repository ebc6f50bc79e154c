import type { NodePath, types as t, Visitor } from '@babel/core';
import type { Api } from './places';
import { RUNTIME } from './prelude';
import { requiredName, resolve, type Scope } from './resolve';
import {
	type Call,
	continuesChain,
	isMember,
	isWrapper,
	type Member,
	memberName,
	unwrap,
} from './syntax';

/** An expression to hand to the disposer, given as the spot in the tree that holds it. */
export interface Reference {
	api: Api;
	/** `track` takes the function; `trackOn` takes an object on the way to it. */
	method: 'track' | 'trackOn';
	holder: Holder;
	key: string | number;
}

type Holder = t.Node | Array< t.Node | null >;
export const slots = ( holder: Holder ) => holder as unknown as Record< string, t.Expression >;

interface Findings {
	references: Reference[];
	importsRuntime: boolean;
	usesModuleSyntax: boolean;
}

const INVOKERS = new Set< string | undefined >( [ 'call', 'apply', 'bind' ] );
const ASSIGNMENTS = new Set( [ '=', '||=', '&&=', '??=' ] );

/** Looks at a spot whose value is called or handed on, rather than tested or compared. */
function findInValue( holder: Holder, key: string | number, scope: Scope, found: Findings ) {
	const node: t.Node | null | undefined = slots( holder )[ key ];
	if ( ! node ) {
		return;
	}
	if ( isWrapper( node ) ) {
		findInValue( node, 'expression', scope, found );
	} else if ( node.type === 'ConditionalExpression' ) {
		findInValue( node, 'consequent', scope, found );
		findInValue( node, 'alternate', scope, found );
	} else if ( node.type === 'LogicalExpression' ) {
		if ( node.operator !== '&&' ) {
			findInValue( node, 'left', scope, found );
		}
		findInValue( node, 'right', scope, found );
	} else if ( node.type === 'SequenceExpression' ) {
		// ( 0, blocks.registerBlockType )( … )
		findInValue( node.expressions, node.expressions.length - 1, scope, found );
	} else if ( node.type === 'Identifier' || isMember( node ) ) {
		const api = resolve( node, scope )?.api;
		if ( api ) {
			found.references.push( { api, method: 'track', holder, key } );
		}
	}
}

function findInValues( list: Array< t.Node | null >, scope: Scope, found: Findings ) {
	list.forEach( ( _, index ) => findInValue( list, index, scope, found ) );
}

/** A chain can only be cut before a `?.`, or the second half would not stop where the first did. */
function linkToTrack( link: t.Node ): Member | undefined {
	// A bundler supplies a package's `default` only where it sees it read.
	if ( ! isMember( link ) || memberName( link ) === 'default' ) {
		return undefined;
	}
	return continuesChain( link ) ? linkToTrack( unwrap( link.object ) ) : link;
}

function findByObject( method: t.Node, scope: Scope, found: Findings ) {
	const api = resolve( method, scope )?.api;
	const holder = api && linkToTrack( unwrap( method ) );
	if ( holder ) {
		found.references.push( { api, method: 'trackOn', holder, key: 'object' } );
	}
}

function findInCall( call: Call, scope: Scope, found: Findings ) {
	const callee = unwrap( call.callee );
	const name = isMember( callee ) ? memberName( callee ) : undefined;
	if ( isMember( callee ) && INVOKERS.has( name ) ) {
		// addFilter.apply( null, … )
		if ( continuesChain( callee ) ) {
			findByObject( callee.object, scope, found );
		} else {
			findInValue( callee, 'object', scope, found );
		}
	} else if ( continuesChain( call ) || ( name !== undefined && name !== 'default' ) ) {
		// wp.hooks.addFilter( … )
		findByObject( callee, scope, found );
	} else {
		// addFilter( … )
		findInValue( call, 'callee', scope, found );
	}
	findInValues( call.arguments, scope, found );
}

const visitor: Visitor< Findings > = {
	CallExpression( { node, scope }, found ) {
		found.importsRuntime ||= requiredName( node, scope ) === RUNTIME;
		findInCall( node, scope, found );
	},
	OptionalCallExpression: ( { node, scope }, found ) => findInCall( node, scope, found ),
	// new Registrar( registerBlockType )
	NewExpression: ( { node, scope }, found ) => findInValues( node.arguments, scope, found ),
	// [ registerBlockType ]
	ArrayExpression: ( { node, scope }, found ) => findInValues( node.elements, scope, found ),
	// { registerBlockType }
	ObjectProperty( { node, parent, scope }, found ) {
		if ( parent.type === 'ObjectExpression' ) {
			findInValue( node, 'value', scope, found );
		}
	},
	// const register = registerBlockType
	VariableDeclarator: ( { node, scope }, found ) => findInValue( node, 'init', scope, found ),
	// api.register = registerBlockType
	AssignmentExpression( { node, scope }, found ) {
		if ( ASSIGNMENTS.has( node.operator ) ) {
			findInValue( node, 'right', scope, found );
		}
	},
	// function init( register = registerBlockType ) {}
	AssignmentPattern: ( { node, scope }, found ) => findInValue( node, 'right', scope, found ),
	// class { register = registerBlockType }
	ClassProperty: ( { node, scope }, found ) => findInValue( node, 'value', scope, found ),
	ClassPrivateProperty: ( { node, scope }, found ) => findInValue( node, 'value', scope, found ),

	ImportDeclaration( { node }, found ) {
		found.usesModuleSyntax = true;
		found.importsRuntime ||= node.source.value === RUNTIME;
	},
	ExportDeclaration( { parent }, found ) {
		found.usesModuleSyntax ||= parent.type === 'Program';
	},
	MetaProperty( { node }, found ) {
		found.usesModuleSyntax ||= node.meta.name === 'import';
	},
};

export function findReferences( program: NodePath< t.Program > ): Findings {
	const found: Findings = { references: [], importsRuntime: false, usesModuleSyntax: false };
	program.traverse( visitor, found );
	return found;
}
