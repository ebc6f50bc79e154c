// Collects insertions into one of the user's files, so that the rest of it stays byte for byte.
import path from 'node:path';
import type * as t from '@babel/types';
import { rewrite } from '../../../shared/text';
import { append, marginAt } from '../../edit/source';
import { bindingOf, isName, isVariable, lookUp } from '../read/scopes';
import { closest, parentOf, type Script } from '../read/script';
import { relative } from '../read/snapshot';
import { outsideNameOf } from '../read/values';
import { attempt, Refusal } from '../refusal';
import { startWithComments } from './copy';
import type { NamedImport } from './deprecation';
import { LINE_WIDTH, widthOf, type Style, type Surroundings } from './style';

/** How one file names another in an import. */
export function sourceFor( importer: string, file: string ): string {
	return relative( path.posix.dirname( importer ), file ).replace( /^(?!\.\.\/)/, './' );
}

const specifierOf = ( { name, local }: NamedImport ) =>
	name === local ? name : `${ name } as ${ local }`;

const isNamed = ( { name }: NamedImport ) => name !== 'default' && name !== '*';

/** The import statements that `file` needs, with packages first. */
export function writeImports( imports: NamedImport[], file: string, style: Style ): string[] {
	const groups = new Map< string, NamedImport[] >();
	for ( const item of imports ) {
		// A namespace cannot share its statement with names, and nor can a type's default.
		const isAlone = item.name === '*' || ( item.isType && item.name === 'default' );
		const key = JSON.stringify( [ item.source, item.isType, isAlone && item.name ] );
		groups.set( key, [ ...( groups.get( key ) ?? [] ), item ] );
	}
	const isAsset = ( [ { kind } ]: NamedImport[] ) => Number( kind === 'asset' );
	return [ ...groups.values() ]
		.sort( ( a, b ) => isAsset( a ) - isAsset( b ) )
		.map( ( group ) => {
			const [ { kind, source, isType } ] = group;
			const from = style.string( kind === 'asset' ? sourceFor( file, source ) : source );
			const named = group.filter( isNamed ).map( specifierOf );
			const parts = group
				.filter( ( item ) => ! isNamed( item ) )
				.map( ( { name, local } ) => ( name === '*' ? `* as ${ local }` : local ) );
			if ( named.length ) {
				const used = named.length > 1 ? from.length + 14 : -Infinity;
				parts.push( style.list( '{}', named, '', used ) );
			}
			return style.code`import ${ isType ? 'type ' : '' }${ parts.join( ', ' ) } from ${ from };`;
		} );
}

export class EditedFile implements Surroundings {
	readonly margin: string;
	readonly isTypeScript: boolean;
	readonly taken: Set< string >;
	/** The statement that new declarations go in front of. */
	private readonly statement: t.Node;
	private readonly edits: { at: number; apply: ( text: string ) => string }[] = [];

	constructor(
		readonly script: Script,
		readonly style: Style,
		/** The list or the settings that will be changed. */
		node: t.Node
	) {
		this.statement = closest( node, ( it ) =>
			/^(Program|BlockStatement)$/.test( parentOf( it )?.type ?? '' )
		)!;
		this.margin = marginAt( script.text, this.statement.start! );
		this.isTypeScript = script.isTypeScript;
		// A new name must not hide a global, or a variable that is in scope there.
		this.taken = new Set(
			script.nodes
				.filter( isName )
				.filter( isVariable )
				.filter( ( it ) => ! bindingOf( it ) || lookUp( this.statement, it.name ) )
				.map( ( { name } ) => name )
		);
	}

	get atHand(): Map< string, string > {
		const names = new Map< string, string >();
		for ( const name of this.taken ) {
			const id = lookUp( this.statement, name )?.ids[ 0 ];
			const isType = closest(
				id,
				( it ) => ( it as t.ImportDeclaration ).importKind === 'type'
			);
			const outsideName =
				id && id.start! < this.statement.start! && attempt( () => outsideNameOf( id ) );
			// What is imported as a type cannot stand in for a value, unless it has the same name.
			if ( outsideName && ( ! isType || outsideName.endsWith( `.${ name }` ) ) ) {
				names.set( outsideName, name );
			}
		}
		return names;
	}

	replace( start: number, end: number, added: string ): void {
		const text = added.replaceAll( '\n', this.style.lineEnd );
		this.edits.push( {
			at: start,
			apply: ( old ) => old.slice( 0, start ) + text + old.slice( end ),
		} );
	}

	insert( at: number, added: string ): void {
		this.replace( at, at, added );
	}

	addProperty( object: t.ObjectExpression, property: string ): void {
		this.edits.push( { at: object.end!, apply: ( text ) => append( text, object, property ) } );
	}

	addStatements( statements: string[] ): void {
		const text = statements.map( ( it ) => `${ it }\n\n${ this.margin }` ).join( '' );
		this.insert( this.startOf( this.statement ), text );
	}

	addImports( imports: NamedImport[] ): void {
		if ( imports.length && ! this.script.isModule ) {
			throw new Refusal(
				`The previous version imports "${ imports[ 0 ].source }", but ${ this.script.label }, where it has to go, is not an ES module.`
			);
		}
		let rest = imports;
		for ( const statement of this.imports ) {
			const fitting = rest.filter(
				( item ) =>
					isNamed( item ) &&
					item.kind === 'package' &&
					item.source === statement.source.value &&
					item.isType === ( statement.importKind === 'type' )
			);
			if ( fitting.length && statement.specifiers.at( -1 )?.type === 'ImportSpecifier' ) {
				this.addSpecifiers( statement, fitting.map( specifierOf ) );
				rest = rest.filter( ( item ) => ! fitting.includes( item ) );
			}
		}
		const lastPackage = this.imports.findLast( ( it ) => ! it.source.value.startsWith( '.' ) );
		this.addImportLines( writeImports( rest, this.script.file, this.style ), lastPackage );
	}

	addImportLines( lines: string[], after = this.imports.at( -1 ) ): void {
		if ( ! lines.length ) {
			return;
		}
		if ( ! after ) {
			const [ first ] = this.script.statements;
			return this.insert( this.startOf( first ), `${ lines.join( '\n' ) }\n\n` );
		}
		// Without semicolons, the statement may end with one that opens the next line.
		const end =
			after.start! +
			this.script.text.slice( after.start!, after.end! ).replace( /\s+;$/, '' ).length;
		const [ comment ] = this.script.text.slice( end ).match( /^(?:[\t ]*\/\/.*)?/ )!;
		this.insert( end + comment.length, `\n${ lines.join( '\n' ) }` );
	}

	/** Imports go before statements where both are added at one place, so add them last. */
	get bytes(): Buffer {
		const edits = this.edits.toSorted( ( a, b ) => b.at - a.at );
		return rewrite( this.script.bytes, this.script.label, ( text ) =>
			edits.reduce( ( result, { apply } ) => apply( result ), text )
		);
	}

	private get imports(): t.ImportDeclaration[] {
		return this.script.statements
			.filter( ( node ) => node.type === 'ImportDeclaration' )
			.filter( ( node ) => node.start! < this.statement.start! );
	}

	/** A statement keeps its comments, except those that only count at the top of the file. */
	private startOf( statement: t.Node ): number {
		const start = startWithComments( statement );
		const comments = this.script.text.slice( start, statement.start! );
		const isHeader =
			statement === this.script.statements[ 0 ] &&
			/@(ts-(no)?check|license|jsx|flow)|eslint-disable(?!-)|copyright/i.test( comments );
		return isHeader ? statement.start! : start;
	}

	private addSpecifiers( statement: t.ImportDeclaration, names: string[] ) {
		const { text } = this.script;
		const last = statement.specifiers.at( -1 )!;
		if ( last.loc!.end.line !== statement.loc!.end.line ) {
			const margin = marginAt( text, last.start! );
			return this.insert(
				last.start!,
				names.map( ( it ) => `${ it },\n${ margin }` ).join( '' )
			);
		}
		const added = names.map( ( name ) => `, ${ name }` ).join( '' );
		const line = text.slice( statement.start!, statement.end! );
		if ( widthOf( line + added ) <= LINE_WIDTH || line.includes( '/*' ) ) {
			return this.insert( last.end!, added );
		}
		const present = statement.specifiers
			.filter( ( { type } ) => type === 'ImportSpecifier' )
			.map( ( { start, end } ) => text.slice( start!, end! ) );
		this.replace(
			text.indexOf( '{', statement.start! ),
			text.indexOf( '}', last.end! ) + 1,
			this.style.lines( '{}', [ ...present, ...names ], '' )
		);
	}
}
