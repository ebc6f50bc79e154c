// Which declaration each name in a script refers to, TypeScript's types included, which
// @babel/traverse leaves out.
import type * as t from '@babel/types';
import {
	closest,
	fieldOf,
	isFunction,
	parentOf,
	scriptOf,
	textOf,
	withWrappers,
	type Script,
} from './script';

export type Name = t.Identifier | t.JSXIdentifier;

export interface Binding {
	name: string;
	scope: t.Node;
	/** Where it is declared. A type and a value, or a function's overloads, can share a name. */
	ids: t.Identifier[];
	uses: Name[];
}

/** A place that changes a variable or something inside it. */
export interface Write {
	node: t.Node;
	/** The first step into the variable, such as `settings.save`, unless any part may change. */
	member?: t.MemberExpression;
}

const BLOCK =
	/^(Program|BlockStatement|For\w*Statement|SwitchStatement|TSModuleBlock|StaticBlock)$/;
const MUTATING_METHOD =
	/^(push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin|set|add|delete|clear)$/;
const MUTATING_FUNCTION =
	/^(Object\.(assign|defineProperty|defineProperties)|(_\.|lodash\.)?(assign|merge|set|defaults))$/;

export const isName = ( node: t.Node ): node is Name =>
	node.type === 'Identifier' || node.type === 'JSXIdentifier';

export const isMember = ( node: t.Node ): node is t.MemberExpression =>
	node.type === 'MemberExpression' || node.type === 'OptionalMemberExpression';

/** The whole destructuring pattern that a node is a target of, or else the node. */
export function patternAround( node: t.Node ): t.Node {
	const parent = parentOf( node )!;
	const isTarget =
		/^(ArrayPattern|ObjectPattern|RestElement|TSParameterProperty)$/.test( parent.type ) ||
		( parent.type === 'AssignmentPattern' && parent.left === node ) ||
		( fieldOf( node ) === 'value' && parentOf( parent )?.type === 'ObjectPattern' );
	return isTarget ? patternAround( parent ) : node;
}

/** The scope in which an identifier declares its name, if it declares one. */
function scopeDeclaredIn( id: t.Identifier ): t.Node | undefined {
	const pattern = patternAround( id );
	const [ owner, field ] = [ parentOf( pattern )!, fieldOf( pattern )! ];
	const block = () => closest( parentOf( owner ), ( { type } ) => BLOCK.test( type ) );
	if ( /^(params?|parameters)$/.test( field ) ) {
		return owner;
	}
	if ( field === 'local' && owner.type.startsWith( 'Import' ) ) {
		return block();
	}
	if ( field !== 'id' || /^(PrivateName|TSEnumMember)$/.test( owner.type ) ) {
		return undefined;
	}
	if ( ( parentOf( owner ) as t.VariableDeclaration ).kind === 'var' ) {
		return closest( owner, ( node ) => isFunction( node ) || node.type === 'Program' );
	}
	// The name of a function or class expression is known only inside it.
	return owner.type.endsWith( 'Expression' ) ? owner : block();
}

/** Whether a name stands for a variable, as opposed to a property, a label or an HTML tag. */
export function isVariable( node: Name ): boolean {
	const [ parent, field ] = [ parentOf( node )!, fieldOf( node )! ];
	if ( node.type === 'JSXIdentifier' ) {
		return /^JSX(Opening|Closing)Element$/.test( parent.type )
			? ! /^[a-z]/.test( node.name )
			: field === 'object';
	}
	if ( field === 'property' || field === 'key' ) {
		return !! ( parent as t.MemberExpression ).computed;
	}
	if ( parent.type === 'ExportSpecifier' ) {
		return field === 'local' && ! ( parentOf( parent ) as t.ExportNamedDeclaration ).source;
	}
	return ! (
		/^(label|imported|exported|qualifier|meta)$/.test( field ) ||
		( field === 'id' && /^(PrivateName|TSEnumMember)$/.test( parent.type ) ) ||
		( field === 'right' && parent.type === 'TSQualifiedName' )
	);
}

const scopes = new WeakMap< t.Node, Map< string, Binding > >();
const bindings = new WeakMap< t.Node, Binding >();
const analysed = new WeakSet< Script >();

function analyse( script: Script ) {
	if ( analysed.has( script ) ) {
		return;
	}
	analysed.add( script );
	const uses: Name[] = [];
	for ( const node of script.nodes.filter( isName ).filter( isVariable ) ) {
		const scope = node.type === 'Identifier' && scopeDeclaredIn( node );
		if ( ! scope ) {
			uses.push( node );
			continue;
		}
		const declared = scopes.get( scope ) ?? new Map< string, Binding >();
		const binding = declared.get( node.name ) ?? { name: node.name, scope, ids: [], uses: [] };
		scopes.set( scope, declared.set( node.name, binding ) );
		binding.ids.push( node );
		bindings.set( node, binding );
	}
	for ( const use of uses ) {
		const binding = lookUp( use, use.name );
		if ( binding ) {
			binding.uses.push( use );
			bindings.set( use, binding );
		}
	}
}

/** What a name would refer to at the place of a node. */
export function lookUp( from: t.Node, name: string ): Binding | undefined {
	analyse( scriptOf( from ) );
	const scope = closest( from, ( node ) => !! scopes.get( node )?.has( name ) );
	return scope && scopes.get( scope )!.get( name );
}

/** The variable that a name declares or uses. A global has none. */
export function bindingOf( node: t.Node ): Binding | undefined {
	analyse( scriptOf( node ) );
	return bindings.get( node );
}

export const isGlobal = ( node: t.Node, name?: string ): boolean =>
	isName( node ) &&
	( name === undefined || node.name === name ) &&
	isVariable( node ) &&
	! bindingOf( node );

/** How the code around an expression changes what it stands for, if it does. */
export function writeAt( use: t.Node ): Write | undefined {
	const members: t.MemberExpression[] = [];
	let node = withWrappers( use );
	while ( isMember( parentOf( node )! ) && fieldOf( node ) === 'object' ) {
		members.push( parentOf( node ) as t.MemberExpression );
		node = withWrappers( parentOf( node )! );
	}
	node = patternAround( node );
	const parent = parentOf( node )!;
	if ( parent.type === 'CallExpression' || parent.type === 'OptionalCallExpression' ) {
		// sizes.push( 'large' )
		const method = fieldOf( node ) === 'callee' && members.pop();
		// Object.assign( settings, more )
		const isWrite = method
			? MUTATING_METHOD.test( textOf( method.property ) )
			: parent.arguments[ 0 ] === node && MUTATING_FUNCTION.test( textOf( parent.callee ) );
		return isWrite ? { node: parent, member: members[ 0 ] } : undefined;
	}
	const isWrite =
		( fieldOf( node ) === 'left' && /^(AssignmentExpression|For)/.test( parent.type ) ) ||
		parent.type === 'UpdateExpression' ||
		( parent.type === 'UnaryExpression' && parent.operator === 'delete' );
	return isWrite ? { node: parent, member: members[ 0 ] } : undefined;
}

export const writesTo = ( binding: Binding ): Write[] =>
	binding.uses.flatMap( ( use ) => writeAt( use ) ?? [] );
