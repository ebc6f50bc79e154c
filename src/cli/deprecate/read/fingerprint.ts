// Describes what a piece of code does, with all of the project's code that it uses. Formatting,
// comments, types, the names of helpers and the files that hold them make no difference.
import { createHash } from 'node:crypto';
import type * as t from '@babel/types';
import { originOf, type Origin } from './origins';
import { bindingOf, isMember, isName, patternAround, writesTo, type Binding } from './scopes';
import { closest, contains, fieldOf, isFunction, isNode, parentOf, unwrap } from './script';
import { assignedTo, dataOf, keyOf, outsideNameOf, resolve } from './values';

const IGNORED_FIELD =
	/^(start|end|loc|range|extra|errors|comments|shorthand|method|selfClosing|closingElement|typeAnnotation|returnType|typeParameters|typeArguments|superTypeParameters|implements)$/;

/** The statement beside a variable's declaration that holds a node, if one does. */
export function statementBeside( { scope }: Binding, node: t.Node ): t.Node | undefined {
	const block = isFunction( scope ) ? scope.body : scope;
	return closest( node, ( each ) => parentOf( each ) === block );
}

/** The part of a pattern that declares a name. The other names in it can be left out. */
export function partDeclaring( id: t.Node ): t.Node {
	const pattern = patternAround( id );
	const canBeSplit =
		pattern.type === 'ObjectPattern' &&
		pattern.properties.every( ( { type } ) => type === 'ObjectProperty' );
	return canBeSplit ? closest( id, ( node ) => parentOf( node ) === pattern )! : pattern;
}

export const isDeclaredByPattern = ( id: t.Node ): boolean =>
	fieldOf( patternAround( id ) ) !== 'id' ||
	parentOf( patternAround( id ) )!.type === 'VariableDeclarator';

/** The code that gives a variable its value. */
function codeOf( binding: Binding ): t.Node[] {
	const declarations = binding.ids.flatMap( ( id ) => {
		if ( ! isDeclaredByPattern( id ) ) {
			const owner = parentOf( id )!;
			return /^TS(TypeAlias|Interface|Declare)/.test( owner.type ) ? [] : [ owner ];
		}
		const pattern = patternAround( id );
		return [ pattern === id ? [] : partDeclaring( id ), assignedTo( pattern ) ?? [] ].flat();
	} );
	const statements = writesTo( binding )
		.flatMap( ( { node } ) => statementBeside( binding, node ) ?? [] )
		.filter( ( { type } ) => ! type.endsWith( 'Declaration' ) );
	return [ ...declarations, ...new Set( statements ) ];
}

class Description {
	readonly parts: unknown[] = [];
	readonly visited: t.Node[] = [];
	private readonly numbers = new Map< object, number >();

	add( piece: t.Node ) {
		this.parts.push( this.describe( piece, piece ) );
	}

	private refer( origin: Origin ): unknown {
		if ( origin.kind === 'namespace' ) {
			return origin.script.text.replaceAll( '\r\n', '\n' );
		}
		if ( origin.kind !== 'variable' && origin.kind !== 'value' ) {
			const bytes = origin.kind === 'asset' && origin.importer.snapshot.read( origin.source );
			// Git may have changed the line ends of an SVG file or a stylesheet.
			const content = bytes && bytes.toString( 'latin1' ).replaceAll( '\r\n', '\n' );
			return [ origin.source, origin.name, content ];
		}
		const identity = origin.kind === 'variable' ? origin.binding : origin.node;
		if ( ! this.numbers.has( identity ) ) {
			this.numbers.set( identity, this.numbers.size );
			const pieces = origin.kind === 'variable' ? codeOf( origin.binding ) : [ origin.node ];
			pieces.forEach( ( piece ) => this.add( piece ) );
		}
		return { helper: this.numbers.get( identity ) };
	}

	private describe( value: unknown, piece: t.Node ): unknown {
		if ( Array.isArray( value ) ) {
			return value
				.map( ( item ) => this.describe( item, piece ) )
				.filter( ( item ) => item !== undefined );
		}
		if ( ! isNode( value ) ) {
			return value;
		}
		const node = unwrap( value );
		const each = ( child: unknown ) => this.describe( child, piece );
		this.visited.push( node );

		const binding = isName( node ) ? bindingOf( node ) : undefined;
		if ( binding && contains( piece, binding.scope ) ) {
			return { local: binding.name };
		}
		if ( binding?.ids.includes( node as t.Identifier ) ) {
			return 'declared here';
		}
		const data = dataOf( node );
		if ( data !== undefined ) {
			return { data };
		}
		const outsideName = isName( node ) || isMember( node ) ? outsideNameOf( node ) : undefined;
		const origin = originOf( node );
		if ( outsideName || origin ) {
			return outsideName ? { outsideName } : this.refer( origin! );
		}

		if ( node.type === 'JSXText' ) {
			// JSX drops the white space around line breaks.
			const text = node.value.replace(
				/^[\t ]*[\r\n][\t\r\n ]*|[\t\r\n ]*[\r\n][\t ]*$/g,
				''
			);
			return text.replace( /[\t ]*[\r\n][\t\r\n ]*/g, ' ' ) || undefined;
		}
		if ( node.type === 'JSXExpressionContainer' ) {
			return node.expression.type === 'JSXEmptyExpression'
				? undefined
				: each( node.expression );
		}
		if ( node.type === 'ObjectProperty' ) {
			return [ keyOf( node ) ?? each( node.key ), each( node.value ) ];
		}
		if ( node === unwrap( piece ) && isFunction( node ) ) {
			return [ node.async, node.generator, each( node.params ), each( node.body ) ];
		}
		return Object.entries( node )
			.filter( ( [ field ] ) => ! IGNORED_FIELD.test( field ) )
			.filter( ( [ field ] ) => field !== 'id' || node !== piece )
			.map( ( [ , child ] ) => each( child ) );
	}
}

const descriptions = new WeakMap< t.Node, Description >();

function describe( root: t.Node ): Description {
	if ( ! descriptions.has( root ) ) {
		const description = new Description();
		description.add( resolve( root ) );
		descriptions.set( root, description );
	}
	return descriptions.get( root )!;
}

export const fingerprintOf = ( root: t.Node ): string =>
	createHash( 'sha256' )
		.update( JSON.stringify( describe( root ).parts ) )
		.digest( 'hex' );

/** Every node of a piece of code, and of the project's code that it uses. */
export const nodesUsedBy = ( root: t.Node ): t.Node[] => describe( root ).visited;

/** Every name and string in a piece of code, and in the project's code that it uses. */
export const wordsUsedBy = ( root: t.Node ): Set< string > =>
	new Set(
		( JSON.stringify( describe( root ).parts ).match( /"(?:\\.|[^"\\])*"/g ) ?? [] ).map(
			( word ) => JSON.parse( word )
		)
	);
