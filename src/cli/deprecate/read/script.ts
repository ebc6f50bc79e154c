// A parsed file. Each node knows its parent and its file, so that a node can stand for a value.
import { parse, parseExpression, type ParserPlugin } from '@babel/parser';
import type * as t from '@babel/types';
import { decode } from '../../../shared/text';
import { Refusal } from '../refusal';

/** Every path in this command starts at the repository's root, and has forward slashes. */
export interface Repository {
	/** The root itself, on disk. */
	root: string;
	project: string;
	/** The folder in which the command runs. */
	current: string;
}

/** The repository's files at one time: in a commit, on disk, or as they will be after an edit. */
export interface Snapshot {
	readonly repository: Repository;
	/** The commit, as the user named it. */
	readonly ref?: string;
	read( file: string ): Buffer | undefined;
	/** The project's source files that contain this text. */
	search( text: string ): string[];
	/** Parses a script or a JSON file that exists. */
	script( file: string ): Script;
	withFiles( changed: Map< string, Buffer > ): Snapshot;
	/** A file as messages name it, such as "src/save.js:12 at HEAD". */
	label( file: string, line?: number ): string;
}

/** A symbol, so that code which walks a node's fields does not meet it. A WeakMap is far slower. */
const PLACE = Symbol( 'place' );

type PlacedNode = t.Node & { [ PLACE ]: { script: Script; parent?: t.Node; key?: string } };

export const scriptOf = ( node: t.Node ): Script => ( node as PlacedNode )[ PLACE ].script;
export const parentOf = ( node: t.Node ): t.Node | undefined =>
	( node as PlacedNode )[ PLACE ].parent;
/** The field of its parent that holds a node, such as "init" or "params". */
export const fieldOf = ( node: t.Node ): string | undefined => ( node as PlacedNode )[ PLACE ].key;

export const textOf = ( node: t.Node ): string =>
	scriptOf( node ).text.slice( node.start!, node.end! );

/** The file and line of a node, for a message. */
export const placeOf = ( node: t.Node ): string =>
	scriptOf( node ).snapshot.label( scriptOf( node ).file, node.loc!.start.line );

export const isNode = ( value: unknown ): value is t.Node =>
	typeof ( value as t.Node | null )?.type === 'string';

function forEachChild( node: t.Node, visit: ( child: t.Node, field: string ) => void ) {
	for ( const field of Object.keys( node ) ) {
		const value: unknown = node[ field as keyof t.Node ];
		if ( Array.isArray( value ) && field !== 'comments' ) {
			value.forEach( ( child ) => isNode( child ) && visit( child, field ) );
		} else if ( isNode( value ) ) {
			visit( value, field );
		}
	}
}

/** A node and all that is inside it. */
export function nodesIn( node: t.Node, found: t.Node[] = [] ): t.Node[] {
	found.push( node );
	forEachChild( node, ( child ) => nodesIn( child, found ) );
	return found;
}

/** The node itself, or the nearest one around it, that passes a test. */
export function closest(
	node: t.Node | undefined,
	test: ( node: t.Node ) => boolean
): t.Node | undefined {
	return ! node || test( node ) ? node : closest( parentOf( node ), test );
}

export const contains = ( outer: t.Node, inner: t.Node ): boolean =>
	!! closest( inner, ( node ) => node === outer );

export const isFunction = ( node: t.Node ): node is t.Function =>
	/Function(Declaration|Expression)$|^(Object|Class|ClassPrivate)Method$/.test( node.type );

/** Looks through parentheses and TypeScript's casts, which leave a value as it is. */
export function unwrap( node: t.Node ): t.Node {
	return /^(Parenthesized|TS(As|Satisfies|NonNull))Expression$|^TSTypeAssertion$/.test(
		node.type
	)
		? unwrap( ( node as t.ParenthesizedExpression ).expression )
		: node;
}

/** The reverse of `unwrap`. */
export function withWrappers( node: t.Node ): t.Node {
	const parent = parentOf( node );
	return parent && unwrap( parent ) === unwrap( node ) ? withWrappers( parent ) : node;
}

export function textAt( snapshot: Snapshot, file: string, bytes: Buffer ): string {
	try {
		return decode( bytes, snapshot.label( file ) );
	} catch ( error ) {
		throw new Refusal( ( error as Error ).message );
	}
}

export class Script {
	readonly text: string;
	/** A program, or the value in a JSON file. */
	readonly root: t.Node;
	readonly comments: t.Comment[] = [];
	readonly nodes: t.Node[] = [];

	constructor(
		readonly snapshot: Snapshot,
		readonly file: string,
		readonly bytes: Buffer
	) {
		this.text = textAt( snapshot, file, bytes );

		const plugins: ParserPlugin[] = [ 'decorators-legacy' ];
		if ( this.isTypeScript ) {
			plugins.push( [ 'typescript', { dts: file.endsWith( '.d.ts' ) } ] );
		}
		if ( this.allowsJsx ) {
			plugins.push( 'jsx' );
		}
		try {
			if ( this.isJson ) {
				this.root = parseExpression( this.text );
			} else {
				const { program, comments } = parse( this.text, {
					sourceType: 'unambiguous',
					attachComment: false,
					createParenthesizedExpressions: true,
					plugins,
				} );
				this.root = program;
				this.comments = comments ?? [];
			}
		} catch ( error ) {
			const { message } = error as Error;
			throw new Refusal( `${ this.label } has a syntax error: ${ message }.` );
		}
		this.adopt( this.root );
	}

	get label(): string {
		return this.snapshot.label( this.file );
	}

	get isJson(): boolean {
		return this.file.endsWith( '.json' );
	}

	get isTypeScript(): boolean {
		return /\.[cm]?tsx?$/.test( this.file );
	}

	get allowsJsx(): boolean {
		return ! /\.[cm]?ts$/.test( this.file );
	}

	get statements(): t.Statement[] {
		return this.root.type === 'Program' ? this.root.body : [];
	}

	/** Whether it uses `import` or `export`. */
	get isModule(): boolean {
		return this.statements.some( ( { type } ) => /^(Import|Export)/.test( type ) );
	}

	get calls(): t.CallExpression[] {
		return this.nodes.filter( ( node ): node is t.CallExpression =>
			node.type.endsWith( 'CallExpression' )
		);
	}

	private adopt( node: t.Node, parent?: t.Node, key?: string ) {
		( node as PlacedNode )[ PLACE ] = { script: this, parent, key };
		this.nodes.push( node );
		if ( node.type === 'StringLiteral' && parent?.type === 'JSXAttribute' ) {
			// The only kind of string whose value has the line ends that git gave the file.
			node.value = node.value.replaceAll( '\r\n', '\n' );
		}
		forEachChild( node, ( child, field ) => this.adopt( child, node, field ) );
	}
}
