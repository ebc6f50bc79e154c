import { parseTree, printParseErrorCode, type Node, type ParseError } from 'jsonc-parser';
import { placeOf } from '../../../shared/text';
import { AssetsError } from '../error';
import { nearest } from './suggest';

const BACKSLASH =
	'A backslash starts an escape in JSON. Write "/" in a path, or double the backslash.';
const SYNTAX_ERRORS: Partial< Record< ReturnType< typeof printParseErrorCode >, string > > = {
	CommaExpected: 'A comma is missing before this. Add it.',
	ColonExpected: 'A colon is missing before this. Add it.',
	CloseBraceExpected: 'A "}" is missing. Add it.',
	CloseBracketExpected: 'A "]" is missing. Add it.',
	ValueExpected: 'A value is missing. Add one, or remove the extra comma.',
	PropertyNameExpected: 'A key is missing. Write it in double quotes.',
	EndOfFileExpected:
		'There is text after the last "}". Remove it, or the "}" that came too early.',
	InvalidSymbol: 'This is not JSON. Put keys and strings in straight double quotes (").',
	InvalidEscapeCharacter: BACKSLASH,
	InvalidUnicode: BACKSLASH,
	InvalidCharacter: 'This string contains a tab or another control character. Remove it.',
	UnexpectedEndOfString: 'This string has no closing quote. Add it.',
	UnexpectedEndOfComment: 'This comment has no "*/". Add it.',
};

/** A JSON file being checked. It gathers every mistake, each with its place. */
export class Document {
	readonly root: Node;
	private readonly mistakes: { offset: number; message: string }[] = [];

	constructor(
		private readonly name: string,
		private readonly contents: string
	) {
		const errors: ParseError[] = [];
		const root = parseTree( contents, errors, { allowTrailingComma: true } );
		if ( ! root && errors.length === 1 && errors[ 0 ].length === 0 ) {
			throw new AssetsError(
				`${ name }:1:1: The file is empty. Start with { "assets": {} }.`
			);
		}
		if ( ! root || errors.length ) {
			// Later syntax errors mostly follow from the first.
			const [ { error, offset } ] = errors;
			const message = SYNTAX_ERRORS[ printParseErrorCode( error ) ] ?? 'This is not JSON.';
			throw new AssetsError( `${ name }:${ placeOf( contents, offset ) }: ${ message }` );
		}
		this.root = root;
	}

	lineOf( node: Node ): number {
		return parseInt( placeOf( this.contents, node.offset ), 10 );
	}

	/** Returns nothing, so that a reader can give up with `return document.report( … )`. */
	report( node: Node, message: string ): undefined {
		this.mistakes.push( { offset: node.offset, message } );
	}

	throwMistakes(): void {
		if ( this.mistakes.length ) {
			const lines = this.mistakes
				.sort( ( a, b ) => a.offset - b.offset )
				.map(
					( { offset, message } ) =>
						`${ this.name }:${ placeOf( this.contents, offset ) }: ${ message }`
				);
			throw new AssetsError( lines.join( '\n' ) );
		}
	}

	/** An object's values by key. Where `keys` is given, any other key is a mistake. */
	object( node: Node | undefined, what: string, keys?: readonly string[] ): Map< string, Node > {
		const values = new Map< string, Node >();
		if ( node && node.type !== 'object' ) {
			this.report( node, `${ what } must be an object. Write it as { … }.` );
			return values;
		}
		for ( const { children = [] } of node?.children ?? [] ) {
			const [ key, value ] = children;
			if ( keys && ! keys.includes( key.value ) ) {
				const meant = nearest( key.value, keys );
				const fix = meant ? `Did you mean "${ meant }"?` : `Use ${ keys.join( ', ' ) }.`;
				this.report( key, `Unknown key "${ key.value }". ${ fix }` );
			} else if ( values.has( key.value ) ) {
				this.report( key, `"${ key.value }" appears twice. Merge the two.` );
			} else {
				values.set( key.value, value );
			}
		}
		return values;
	}

	list( node: Node | undefined, what: string ): Node[] {
		if ( node && node.type !== 'array' ) {
			this.report( node, `${ what } must be a list. Put it in [ … ].` );
			return [];
		}
		return node?.children ?? [];
	}

	text( node: Node | undefined, what: string ): string | undefined {
		if ( node && ( node.type !== 'string' || ! node.value.trim() ) ) {
			return this.report( node, `${ what } must be text in double quotes, and not empty.` );
		}
		return node?.value.trim();
	}
}
