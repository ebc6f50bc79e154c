// Finds the places in a file to which SWC would give another meaning than the project's Babel.
import type { types as t } from '@babel/core';
import type { JsxModule } from '../../project/wp-scripts';
import { mayHaveAmbiguousString, rewriteAttribute, rewriteText } from './jsx-strings';

/** Parses with the project's own Babel, and throws where that does. */
export type Parse = ( source: string, plugins: string[] ) => t.File;

/** The plugins that Babel's parser needs for a file. */
export function syntaxOf( file: string ): string[] {
	if ( ! /\.[cm]?tsx?$/.test( file ) ) {
		return [ 'jsx' ];
	}
	return file.endsWith( 'x' ) ? [ 'typescript', 'jsx' ] : [ 'typescript' ];
}

export const JSX_PRAGMA = /@jsx(Frag|Runtime|ImportSource)?\s/;

/** `<p>{ ...list }</p>`, which Babel rejects. */
const SPREAD_CHILD = />\s*\{\s*\.\.\./;
const CLASSIC_NAMES = /(?<!\.)\bcreateElement\b|\bFragment\b/;

const isNode = ( value: unknown ): value is t.Node =>
	typeof ( value as t.Node | null )?.type === 'string';

/** Each node of the tree, with its parent. */
function listNodes( program: t.Program ): Array< [ t.Node, t.Node ] > {
	const nodes: Array< [ t.Node, t.Node ] > = [ [ program, program ] ];
	for ( const [ parent ] of nodes ) {
		for ( const value of Object.values( parent ) ) {
			for ( const child of Array.isArray( value ) ? value : [ value ] ) {
				if ( isNode( child ) ) {
					nodes.push( [ child, parent ] );
				}
			}
		}
	}
	return nodes;
}

/** Whether Babel does more with this TypeScript than remove its types, or rejects it. */
function isMoreThanTypes( node: t.Node ): boolean {
	switch ( node.type ) {
		// class A { name: string; }, which Babel removes and SWC sets to undefined.
		case 'ClassProperty':
		case 'ClassPrivateProperty':
			return ! node.value || ( 'declare' in node && !! node.declare );
		// namespace A { export let b = 1; }
		case 'TSModuleDeclaration':
			return ! node.declare;
		// constructor( private a ), import a = require( 'a' ), export = a
		case 'TSParameterProperty':
		case 'TSImportEqualsDeclaration':
		case 'TSExportAssignment':
			return true;
		default:
			return false;
	}
}

/**
 * Up to wp-scripts 27, JSX calls whatever `createElement` and `Fragment` are in scope, and only
 * imports those that the file lacks. Under SWC it always uses the imported ones.
 */
function hasOwnJsxFunction( nodes: Array< [ t.Node, t.Node ] >, jsxModule: JsxModule ): boolean {
	const usual = new Set< t.Node >();
	for ( const [ node ] of nodes ) {
		for ( const specifier of node.type === 'ImportDeclaration' ? node.specifiers : [] ) {
			const from = ( node as t.ImportDeclaration ).source.value;
			const { name } = specifier.local;
			const isSame =
				specifier.type === 'ImportSpecifier' &&
				( specifier.imported as t.Identifier ).name === name &&
				// Both packages have the same `Fragment`. `createElement` decides a dependency too.
				( name === 'Fragment'
					? [ 'react', '@wordpress/element' ].includes( from )
					: from === jsxModule );
			if ( isSame ) {
				usual.add( specifier );
			}
		}
	}
	return nodes.some(
		( [ node, parent ] ) =>
			node.type === 'Identifier' &&
			[ 'createElement', 'Fragment' ].includes( node.name ) &&
			! usual.has( parent ) &&
			! /^(Optional)?(Member|Call)Expression$/.test( parent.type )
	);
}

/**
 * In TypeScript with no JSX, Babel drops an import of `React` that only types use. SWC keeps it for
 * its name alone, which adds `react` to the script's dependencies.
 */
function findReactForTypes( nodes: Array< [ t.Node, t.Node ] > ): t.Node | undefined {
	const uses = nodes.filter(
		( [ node, parent ] ) =>
			node.type === 'Identifier' &&
			node.name === 'React' &&
			! [ 'TSQualifiedName', 'TSTypeQuery' ].includes( parent.type )
	);
	const isOnlyImported =
		uses.length === 1 && /^Import(Default|Namespace)Specifier$/.test( uses[ 0 ][ 1 ].type );
	return isOnlyImported ? uses[ 0 ][ 0 ] : undefined;
}

/**
 * The source, rewritten where needed so that SWC compiles it to what Babel would. Lines keep their
 * numbers. Returns undefined if only Babel itself can be trusted with the file.
 */
export function rewriteForSwc(
	source: string,
	file: string,
	jsxModule: JsxModule,
	parse: Parse
): string | undefined {
	const isTypeScript = syntaxOf( file ).includes( 'typescript' );
	const mayHaveOwnJsx = jsxModule !== 'react/jsx-runtime' && CLASSIC_NAMES.test( source );
	if ( JSX_PRAGMA.test( source ) ) {
		return undefined;
	}
	// Parsing takes longer than all that SWC does, so most JavaScript is ruled out by its text.
	if (
		! isTypeScript &&
		! mayHaveOwnJsx &&
		! SPREAD_CHILD.test( source ) &&
		! mayHaveAmbiguousString( source )
	) {
		return source;
	}

	let nodes: Array< [ t.Node, t.Node ] >;
	try {
		nodes = listNodes( parse( source, syntaxOf( file ) ).program );
	} catch {
		// Either Babel reports the mistake as it does in production, or a plugin knows the syntax.
		return undefined;
	}
	const hasJsx = nodes.some( ( [ { type } ] ) => type.startsWith( 'JSX' ) );
	if (
		nodes.some( ( [ node ] ) => node.type === 'JSXSpreadChild' ) ||
		( isTypeScript && nodes.some( ( [ node ] ) => isMoreThanTypes( node ) ) ) ||
		( hasJsx && mayHaveOwnJsx && hasOwnJsxFunction( nodes, jsxModule ) )
	) {
		return undefined;
	}

	const unusedReact = isTypeScript && ! hasJsx && findReactForTypes( nodes );
	const rewrite = ( node: t.Node, parent: t.Node ) => {
		const original = () => source.slice( node.start!, node.end! );
		if ( node.type === 'JSXText' ) {
			return rewriteText( node, original() );
		}
		if ( node.type === 'StringLiteral' && parent.type === 'JSXAttribute' ) {
			return rewriteAttribute( node, original() );
		}
		return node === unusedReact ? '_ReactForTypes' : undefined;
	};
	return nodes
		.flatMap( ( [ node, parent ] ) => {
			const text = rewrite( node, parent );
			return text === undefined ? [] : { start: node.start!, end: node.end!, text };
		} )
		.sort( ( a, b ) => b.start - a.start )
		.reduce(
			( result, { start, end, text } ) =>
				result.slice( 0, start ) + text + result.slice( end ),
			source
		);
}
