// Babel's scopes lack the variables that only TypeScript declares, until its own plugin has run.
import type { NodePath, types as t } from '@babel/core';

const declarationOf = ( statement: t.Node ) =>
	( statement.type === 'ExportNamedDeclaration' && statement.declaration ) || statement;

/** Whether TypeScript makes a variable of this statement, or of a namespace around it. */
function hasValue( node: t.Node ): boolean {
	switch ( node.type ) {
		case 'TSInterfaceDeclaration':
		case 'TSTypeAliasDeclaration':
			return false;
		case 'TSEnumDeclaration':
			return ! node.declare;
		case 'TSModuleDeclaration':
			return ! node.declare && !! node.body && hasValue( node.body );
		case 'TSModuleBlock':
			return node.body.map( declarationOf ).some( hasValue );
		default:
			return true;
	}
}

function nameDeclaredBy( node: t.Node ): t.Node | undefined {
	switch ( node.type ) {
		// constructor( private wp )
		case 'TSParameterProperty':
			return node.parameter.type === 'AssignmentPattern'
				? node.parameter.left
				: node.parameter;
		case 'TSEnumDeclaration':
		case 'TSModuleDeclaration':
			return hasValue( node ) ? node.id : undefined;
	}
}

const namesByBlock = new WeakMap< t.Node, string[] >();

function namesIn( block: t.Node ): string[] {
	if ( ! namesByBlock.has( block ) ) {
		// A function's body has no scope apart from the function's.
		const { params = [], body } = block as { params?: t.Node[]; body?: t.Node[] | t.Node };
		const statements =
			! Array.isArray( body ) && body?.type === 'BlockStatement' ? body.body : body;
		const names = [ ...params, ...( Array.isArray( statements ) ? statements : [] ) ]
			.map( ( node ) => nameDeclaredBy( declarationOf( node ) ) )
			.flatMap( ( id ) => ( id?.type === 'Identifier' ? id.name : [] ) );
		namesByBlock.set( block, names );
	}
	return namesByBlock.get( block )!;
}

/** Whether the name stands for a parameter property, an enum or a namespace. */
export function isTypeScriptVariable( name: string, scope?: NodePath[ 'scope' ] ): boolean {
	return (
		!! scope &&
		! scope.hasOwnBinding( name ) &&
		( namesIn( scope.block ).includes( name ) || isTypeScriptVariable( name, scope.parent ) )
	);
}
