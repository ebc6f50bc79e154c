import type { types as t } from '@babel/core';

export type Member = t.MemberExpression | t.OptionalMemberExpression;
export type Call = t.CallExpression | t.OptionalCallExpression;

const WRAPPERS = [
	'ParenthesizedExpression',
	'TSAsExpression',
	'TSInstantiationExpression',
	'TSNonNullExpression',
	'TSSatisfiesExpression',
	'TSTypeAssertion',
	'TypeCastExpression',
] as const;

type Wrapper = Extract< t.Node, { type: ( typeof WRAPPERS )[ number ] } >;
const wrapperTypes = new Set< string >( WRAPPERS );

/** Parentheses and casts: syntax around an expression that leaves its value alone. */
export const isWrapper = ( node: t.Node ): node is Wrapper => wrapperTypes.has( node.type );

export const isMember = ( node: t.Node ): node is Member =>
	node.type === 'MemberExpression' || node.type === 'OptionalMemberExpression';

export const isCall = ( node: t.Node ): node is Call =>
	node.type === 'CallExpression' || node.type === 'OptionalCallExpression';

/** Whether this is a link such as `.b` in `wp?.a.b`, which an earlier `?.` can skip. */
export const continuesChain = ( link: Member | Call ) =>
	link.type.startsWith( 'Optional' ) && ! link.optional;

export function unwrap( node: t.Node ): t.Node {
	while ( isWrapper( node ) ) {
		node = node.expression;
	}
	return node;
}

export function stringValue( node: t.Node | undefined ): string | undefined {
	const literal = node && unwrap( node );
	if ( literal?.type === 'TemplateLiteral' && ! literal.expressions.length ) {
		return literal.quasis[ 0 ].value.cooked ?? undefined;
	}
	return literal?.type === 'StringLiteral' ? literal.value : undefined;
}

export function keyName( key: t.Node, computed = false ): string | undefined {
	return key.type === 'Identifier' && ! computed ? key.name : stringValue( key );
}

export const memberName = ( member: Member ) => keyName( member.property, member.computed );
