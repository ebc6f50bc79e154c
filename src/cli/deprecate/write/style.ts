// Writes new code in the style of the code around it.
import { indentOf, lineEndOf } from '../../edit/source';
import { parentOf, textOf, type Script } from '../read/script';
import type { Data } from '../read/values';

/** Prettier's default, and WordPress's. */
export const LINE_WIDTH = 80;

export const isIdentifier = ( name: string ): boolean => /^[A-Za-z_$][\w$]*$/.test( name );

export const widthOf = ( line: string ): number => line.replaceAll( '\t', '    ' ).length;

/** The place where a deprecation is written. */
export interface Surroundings {
	style: Style;
	margin: string;
	isTypeScript: boolean;
	/** The names that the file uses. */
	taken: Set< string >;
	/** The names by which it knows parts of packages and globals. */
	atHand?: Map< string, string >;
}

export class Style {
	readonly indent: string;
	readonly lineEnd: string;
	readonly hasSemicolons: boolean;
	private readonly quote: string;
	private readonly padsParentheses: boolean;
	private readonly padsBraces: boolean;
	private readonly hasTrailingCommas: boolean;

	/** The first script that shows a habit decides it. Where none does, WordPress's style applies. */
	constructor( scripts: Script[] ) {
		const habit = ( types: RegExp, shows: RegExp, has: RegExp ) => {
			for ( const { nodes } of scripts.filter( ( { isJson } ) => ! isJson ) ) {
				const samples = nodes
					.filter( ( node ) => types.test( node.type ) )
					.filter( ( node ) => parentOf( node )?.type !== 'JSXAttribute' )
					.map( textOf )
					.filter( ( text ) => shows.test( text ) );
				if ( samples.length ) {
					return (
						samples.filter( ( text ) => has.test( text ) ).length * 2 >= samples.length
					);
				}
			}
			return true;
		};
		const statements = /^(ImportDeclaration|VariableDeclaration|(Expression|Return)Statement)$/;
		this.hasSemicolons = habit( statements, /./, /;$/ );
		this.quote = habit( /^StringLiteral$/, /./, /^'/ ) ? "'" : '"';
		this.padsParentheses = habit( /^CallExpression$/, /[^(\s] ?\)$/, / \)$/ );
		this.padsBraces = habit(
			/^(Object|ImportDecl)/,
			/^(import )?\{.*\S.*\}/,
			/^(import )?\{ /
		);
		this.hasTrailingCommas = habit(
			/^ObjectExpression$/,
			/\S\s*\n\s*\}$/,
			/,\s*(\/\/.*\s*)?\}$/
		);
		this.indent = indentOf( scripts.map( ( { text } ) => text ).join( '\n' ) );
		this.lineEnd = lineEndOf( scripts[ 0 ].text );
	}

	/** A tag for code in WordPress's style, which it adapts. What is filled in stays as it is. */
	readonly code = ( parts: TemplateStringsArray, ...values: string[] ): string =>
		parts
			.map( ( part, index ) => {
				let text = part;
				if ( ! this.padsParentheses ) {
					text = text
						.replace( /([([<!]) /g, '$1' )
						.replace( / ([)\]]|>(?=[\s(),;]|$))/g, '$1' );
				}
				if ( ! this.padsBraces ) {
					text = text.replaceAll( '{ ', '{' ).replaceAll( ' }', '}' );
				}
				if ( ! this.hasSemicolons ) {
					text = text.replace( /;$/gm, '' );
				}
				return text.replaceAll( '\t', this.indent ) + ( values[ index ] ?? '' );
			} )
			.join( '' );

	string( value: string ): string {
		const quote = value.includes( "'" ) && ! value.includes( '"' ) ? '"' : this.quote;
		const inner = JSON.stringify( value )
			.slice( 1, -1 )
			.replace( /\\.|'/g, ( match ) => {
				const mark = match.at( -1 )!;
				return /['"]/.test( mark ) ? ( mark === quote ? '\\' : '' ) + mark : match;
			} );
		return quote + inner + quote;
	}

	key( name: string ): string {
		return isIdentifier( name ) ? name : this.string( name );
	}

	/** Items between brackets, one on each line. An item's own later lines have their margin already. */
	lines( brackets: string, items: string[], margin: string ): string {
		const body = items.map( ( item ) => margin + this.indent + item ).join( ',\n' );
		const comma = this.hasTrailingCommas ? ',' : '';
		return `${ brackets[ 0 ] }\n${ body }${ comma }\n${ margin }${ brackets[ 1 ] }`;
	}

	/** Items between brackets: on one line if that has room beside `used` other characters. */
	list( brackets: '{}' | '[]', items: string[], margin: string, used: number ): string {
		const joined = items.join( ', ' );
		const line = brackets === '{}' ? this.code`{ ${ joined } }` : this.code`[ ${ joined } ]`;
		const fits = ! line.includes( '\n' ) && widthOf( margin + line ) + used <= LINE_WIDTH;
		return fits ? line : this.lines( brackets, items, margin );
	}

	/** JSON data as JavaScript. */
	data( value: Data, margin: string, used = 0 ): string {
		if ( typeof value !== 'object' || value === null ) {
			return typeof value === 'string' ? this.string( value ) : String( value );
		}
		const inner = margin + this.indent;
		if ( Array.isArray( value ) ) {
			const items = value.map( ( item ) => this.data( item, inner ) );
			return items.length ? this.list( '[]', items, margin, used ) : '[]';
		}
		const properties = Object.entries( value ).map(
			( [ key, item ] ) =>
				`${ this.key( key ) }: ${ this.data( item, inner, key.length + 3 ) }`
		);
		return properties.length ? this.lines( '{}', properties, margin ) : '{}';
	}
}
