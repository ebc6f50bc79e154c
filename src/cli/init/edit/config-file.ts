import type * as t from '@babel/types';
import { UnsafeEdit } from '../errors';
import { appendAt, insert, lineEndOf, parseScript } from '../../edit/source';

function* walk( node: t.Node ): Generator< t.Node > {
	yield node;
	for ( const child of Object.values( node ).flat() ) {
		if ( typeof child?.type === 'string' ) {
			yield* walk( child );
		}
	}
}

/** A tool's config written in JavaScript or TypeScript. Each edit returns a new one. */
export class ConfigFile {
	private readonly program: t.Program;
	private readonly nodes: t.Node[];

	constructor( readonly text: string ) {
		this.program = parseScript( text );
		this.nodes = [ ...walk( this.program ) ];
	}

	/** Whether its code, as opposed to a comment, holds this string. */
	mentions( value: string ) {
		return this.nodes.some( ( node ) => node.type === 'StringLiteral' && node.value === value );
	}

	/** Writes a string in the file's own quotes. */
	quote( value: string ) {
		const first = this.nodes.find( ( { type } ) => type === 'StringLiteral' );
		const mark = first ? this.text[ first.start! ] : "'";
		return mark + value + mark;
	}

	/** Passes whatever the file exports through a function. */
	wrapExport( callee: string ) {
		const [ open, close ] = this.parentheses;
		const text = this.exported.reduceRight(
			( result, { start, end } ) =>
				insert( insert( result, end!, close ), start!, callee + open ),
			this.text
		);
		return new ConfigFile( text );
	}

	/** Adds an item to the exported object's `plugins`. */
	addPlugin( item: string ) {
		const [ config, ...others ] = this.exported;
		if ( others.length ) {
			throw new UnsafeEdit( 'it exports more than one config' );
		}
		const object = this.unwrap( config );
		return new ConfigFile(
			appendAt( this.text, object, [ 'plugins' ], 'ArrayExpression', item, String )
		);
	}

	/** Imports `binding`, a name or `{ name }`, after the imports that open the file. */
	addImport( binding: string, source: string ) {
		const { text, program } = this;
		const [ open, close ] = this.parentheses;
		const isImport = ( node: t.Node ) =>
			node.type === 'ImportDeclaration' ||
			( node.type === 'VariableDeclaration' &&
				/^[^=]+=\s*require\s*\(/.test( this.sourceOf( node ) ) );
		const firstOther = program.body.findIndex( ( node ) => ! isImport( node ) );
		const previous = program.body[ firstOther - 1 ] ?? program.directives.at( -1 );
		const statement = program.body.some( ( { type } ) => /^(Import|Export)/.test( type ) )
			? `import ${ binding } from ${ this.quote( source ) }`
			: `const ${ binding } = require${ open }${ this.quote( source ) }${ close }`;
		const line = statement + ( previous && text[ previous.end! - 1 ] !== ';' ? '' : ';' );
		const lineEnd = lineEndOf( text );

		if ( previous ) {
			const [ comment ] = text.slice( previous.end! ).match( /^(?:[\t ]*\/\/.*)?/ )!;
			return new ConfigFile( insert( text, previous.end! + comment.length, lineEnd + line ) );
		}
		// A shebang and `// @ts-check` only count at the very top.
		const [ top ] = text.match( /^(?:(?:#!|\/\/ *@ts-).*\r?\n)*/ )!;
		return new ConfigFile( insert( text, top.length, line + lineEnd + lineEnd ) );
	}

	/** Refuses a name that the file uses for something else. */
	reserve( name: string ) {
		if ( this.nodes.some( ( node ) => node.type === 'Identifier' && node.name === name ) ) {
			throw new UnsafeEdit( `it already uses the name ${ name }` );
		}
		return this;
	}

	private sourceOf( node: t.Node ) {
		return this.text.slice( node.start!, node.end! );
	}

	private get parentheses() {
		const call = this.nodes.find(
			( node ) => node.type === 'CallExpression' && node.arguments.length
		);
		return call && /\S\)$/.test( this.sourceOf( call ) ) ? [ '(', ')' ] : [ '( ', ' )' ];
	}

	private get exported() {
		const values = this.nodes.flatMap( ( node ): t.Node[] => {
			// export default config;
			if ( node.type === 'ExportDefaultDeclaration' ) {
				return [ node.declaration ];
			}
			// module.exports = config;
			return node.type === 'AssignmentExpression' &&
				this.sourceOf( node.left ) === 'module.exports'
				? [ node.right ]
				: [];
		} );
		if ( ! values.length ) {
			throw new UnsafeEdit( 'it has no `module.exports =` or `export default`' );
		}
		return values;
	}

	/** The object literal behind an exported value, where there can be only one. */
	private unwrap( node: t.Node ): t.Node {
		let inner: t.Node | null | undefined;
		switch ( node.type ) {
			case 'ParenthesizedExpression':
			case 'TSAsExpression':
			case 'TSSatisfiesExpression':
				inner = node.expression;
				break;
			// defineConfig( { … } )
			case 'CallExpression':
				inner =
					this.sourceOf( node.callee ) === 'defineConfig' ? node.arguments[ 0 ] : null;
				break;
			// ( api ) => { return { … }; }
			case 'ArrowFunctionExpression':
			case 'FunctionExpression':
			case 'FunctionDeclaration':
				inner = node.body;
				break;
			case 'BlockStatement': {
				const returns = [ ...walk( node ) ].filter( ( n ) => n.type === 'ReturnStatement' );
				inner = returns.length === 1 ? returns[ 0 ].argument : null;
				break;
			}
			// const config = { … }; export default config;
			case 'Identifier': {
				const uses = this.nodes.filter(
					( use ) => use.type === 'Identifier' && use.name === node.name
				);
				const declarator = this.nodes.find(
					( n ) => n.type === 'VariableDeclarator' && n.id === uses[ 0 ]
				) as t.VariableDeclarator | undefined;
				inner = uses.length === 2 ? declarator?.init : null;
			}
		}
		return inner ? this.unwrap( inner ) : node;
	}
}
