// Turns a version's helpers into source again: the user's own text, with new names where names clash.
import type * as t from '@babel/types';
import { indentOf, marginAt } from '../../edit/source';
import { isDeclaredByPattern, partDeclaring } from '../read/fingerprint';
import { plainKeyOf } from '../read/origins';
import { isMember, isName, patternAround } from '../read/scopes';
import { closest, nodesIn, parentOf, scriptOf } from '../read/script';
import { assignedTo, dataOf, type Data } from '../read/values';
import type { Helper, Helpers } from './helpers';
import type { Style } from './style';

/** Where the comments that stand directly above a node start, or else the node. */
export function startWithComments( node: t.Node ): number {
	const { comments, text } = scriptOf( node );
	let start = node.start!;
	for ( const comment of comments.filter( ( it ) => it.end! <= node.start! ).reverse() ) {
		const isAdjacent = /^[\t ]*(\r\n|\r|\n)?[\t ]*$/.test( text.slice( comment.end!, start ) );
		const lineStart = text.lastIndexOf( '\n', comment.start! ) + 1;
		if ( ! isAdjacent || text.slice( lineStart, comment.start! ).trim() ) {
			break;
		}
		start = comment.start!;
	}
	return start;
}

const withExport = ( node: t.Node ) =>
	parentOf( node )?.type.startsWith( 'Export' ) ? parentOf( node )! : node;

/** The keys of a JSON file that are read, unless it is also used as a whole. */
function usedKeysOf( { mentions }: Helper ): string[] | undefined {
	const keys = mentions.flatMap( ( node ) => {
		const parent = parentOf( node )!;
		if ( parent.type === 'VariableDeclarator' && parent.id.type === 'ObjectPattern' ) {
			return parent.id.properties.map( plainKeyOf );
		}
		return isMember( parent ) && parent.object === node ? plainKeyOf( parent ) : undefined;
	} );
	return keys.includes( undefined ) ? undefined : ( keys as string[] );
}

export class Copier {
	private readonly names = new Map< t.Node, string >();

	constructor(
		private readonly helpers: Helpers,
		private readonly style: Style,
		/** The white space before the statements that are written. */
		private readonly margin: string
	) {
		for ( const { name, mentions } of helpers.all.values() ) {
			mentions.forEach( ( node ) => this.names.set( node, name ) );
		}
	}

	/** The text of a node, to stand on a line that starts with `margin`. */
	code( node: t.Node, margin = this.margin ): string {
		const { text } = scriptOf( node );
		const nodes = nodesIn( node );
		const edits = nodes.flatMap( ( each ) => this.renameAt( each, node ) );
		// A line break inside a string or a template is part of its value.
		const literals = nodes.filter( ( { type } ) =>
			/^(TemplateElement|StringLiteral)$/.test( type )
		);
		for ( const { 0: found, index } of text
			.slice( node.start!, node.end! )
			.matchAll( /\n[\t ]*(?=[^\t\r\n ])/g ) ) {
			const start = node.start! + index;
			if ( ! literals.some( ( it ) => it.start! <= start && start < it.end! ) ) {
				const moved = this.reindent( node, found.slice( 1 ), margin );
				edits.push( { start, end: start + found.length, text: `\n${ moved }` } );
			}
		}
		let [ result, at ] = [ '', node.start! ];
		for ( const edit of edits.sort( ( a, b ) => a.start - b.start ) ) {
			if ( edit.start >= at ) {
				result += text.slice( at, edit.start ) + edit.text;
				at = edit.end;
			}
		}
		return ( result + text.slice( at, node.end! ) ).replaceAll( '\r\n', '\n' );
	}

	/** The comments above a node, with the line break and the margin that lead to it. */
	commentsAbove( node: t.Node, margin = this.margin ): string {
		return scriptOf( node )
			.text.slice( startWithComments( node ), node.start! )
			.replace( /\r?\n([\t ]*)/g, ( _, old ) => `\n${ this.reindent( node, old, margin ) }` );
	}

	/** The declaration of each helper that is not imported, in an order in which they can run. */
	statements(): string[] {
		const written = new Map< t.Node, string >();
		for ( const helper of this.helpers.all.values() ) {
			const { origin, isAtHand } = helper;
			if ( origin.kind === 'value' && ! isAtHand ) {
				written.set( origin.node, this.unnamed( origin.node, helper ) );
			}
			for ( const id of origin.kind === 'variable' && ! isAtHand ? origin.binding.ids : [] ) {
				if ( isDeclaredByPattern( id ) ) {
					written.set( patternAround( id ), this.variable( id ) );
				} else {
					written.set( parentOf( id )!, this.statement( parentOf( id )! ) );
				}
			}
		}
		this.helpers.statements.forEach( ( node ) => written.set( node, this.statement( node ) ) );

		const { scripts } = this.helpers;
		const rank = ( node: t.Node ) => scripts.indexOf( scriptOf( node ) );
		// A parameter of an IIFE has its value before anything in the function runs.
		return [ ...written ]
			.sort( ( [ a ], [ b ] ) => rank( a ) - rank( b ) || a.start! - b.start! )
			.map( ( [ , text ] ) => text );
	}

	private reindent( node: t.Node, old: string, margin: string ): string {
		const { text } = scriptOf( node );
		const base = marginAt( text, node.start! );
		const inner = old.startsWith( base ) ? old.slice( base.length ) : '';
		return margin + inner.replaceAll( indentOf( text ), this.style.indent );
	}

	private renameAt( node: t.Node, copied: t.Node ) {
		const name = this.names.get( node );
		if ( ! name || ( isName( node ) && node.name === name ) ) {
			return [];
		}
		const start = node.start!;
		if ( ! isName( node ) ) {
			return [ { start, end: node.end!, text: name } ];
		}
		// In { size }, the name is the key as well.
		const property = closest( node, ( it ) => it !== node && it.type !== 'AssignmentPattern' );
		const isKey =
			node !== copied &&
			property?.type === 'ObjectProperty' &&
			property.shorthand &&
			property.start === start;
		// The node itself also covers its type.
		return [
			{
				start,
				end: start + node.name.length,
				text: isKey ? `${ node.name }: ${ name }` : name,
			},
		];
	}

	/** Adds the comments that stood above a statement and at the end of its last line. */
	private withComments( statement: t.Node, text: string ): string {
		const outer = withExport( statement );
		const [ after ] = scriptOf( outer )
			.text.slice( outer.end! )
			.match( /^(?:[\t ]*\/\/.*)?/ )!;
		return this.commentsAbove( outer ) + text + after;
	}

	private statement( node: t.Node ): string {
		// Without semicolons, one before a line that starts with a bracket ends the line above.
		const text = this.code( node ).replace( /\n\s*;$/, '' );
		const guard = /^[([`]/.test( text ) && ! this.style.hasSemicolons ? ';' : '';
		return this.withComments( node, guard + text );
	}

	private variable( id: t.Identifier ): string {
		const pattern = patternAround( id );
		const declaration = parentOf( parentOf( pattern )! )!;
		const isVariable = declaration.type === 'VariableDeclaration';
		const properties =
			pattern.type === 'ObjectPattern' && partDeclaring( id ) !== pattern
				? pattern.properties
				: [];
		const used = properties.filter( ( it ) => this.helpers.pieces.has( it ) );
		if (
			isVariable &&
			declaration.declarations.length === 1 &&
			used.length === properties.length
		) {
			return this.statement( declaration );
		}

		const value = assignedTo( pattern );
		const { typeAnnotation } = pattern as t.ObjectPattern;
		const target = used.length
			? this.style.code`{ ${ used.map( ( it ) => this.code( it ) ).join( ', ' ) } }` +
				( typeAnnotation ? this.code( typeAnnotation ) : '' )
			: this.code( pattern );
		const assignment = value ? `${ target } = ${ this.code( value ) }` : target;
		const text = this.style.code`${ isVariable ? declaration.kind : 'const' } ${ assignment };`;
		return isVariable && declaration.declarations[ 0 ].id === pattern
			? this.commentsAbove( withExport( declaration ) ) + text
			: text;
	}

	/** Declares a default export or a JSON file under the name that it was imported by. */
	private unnamed( node: t.Node, helper: Helper ): string {
		const { code } = this.style;
		if ( scriptOf( node ).isJson ) {
			let data = dataOf( node )!;
			const keys = usedKeysOf( helper );
			if (
				node.type === 'ObjectExpression' &&
				keys?.every( ( key ) => Object.hasOwn( data as object, key ) )
			) {
				data = Object.fromEntries(
					Object.entries( data as Record< string, Data > ).filter( ( [ key ] ) =>
						keys.includes( key )
					)
				);
			}
			return code`const ${ helper.name } = ${ this.style.data( data, this.margin ) };`;
		}
		const text = this.code( node );
		const keyword =
			node.type.endsWith( 'Declaration' ) &&
			text.match( /^(async\s+)?(function\s*\*?|class)\s*/ );
		if ( ! keyword ) {
			return this.withComments( node, code`const ${ helper.name } = ${ text };` );
		}
		const gap = node.type === 'ClassDeclaration' ? ' ' : '';
		return this.withComments(
			node,
			`${ keyword[ 0 ].trim() } ${ helper.name }${ gap }${ text.slice( keyword[ 0 ].length ) }`
		);
	}
}
