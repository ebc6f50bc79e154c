// Decides which file gets the deprecation, and connects it to the block.
import path from 'node:path';
import type * as t from '@babel/types';
import { lookUp } from '../read/scopes';
import { scriptOf, textOf, type Script } from '../read/script';
import { CHAIN_FUNCTION, GUARD_FUNCTION } from '../read/version';
import { helpersOf, writeDeprecation, type Draft } from './deprecation';
import { EditedFile, sourceFor, writeImports } from './edited-file';
import { writeChainFunction, writeGuardFunction } from './functions';
import { prepend, type Guards, type Slot } from './list';
import { camelCase, freeName } from './names';
import { Style } from './style';

export interface Placed {
	/** New files come first, so that a dev server never finds an import without its file. */
	files: Map< string, Buffer >;
	/** The file that holds the deprecation, and its name there. */
	file: string;
	name: string;
	/** The names of the helpers that were copied with it. */
	copied: string[];
	/** What the developer has to add to the settings, where we cannot. */
	linesToAdd?: string[];
}

export interface Task extends Draft {
	/** The part of the block's name after the slash. */
	slug: string;
	slot: Slot;
	/** The file with the block's current settings. */
	home: Script;
	/** The items of the list that have to run the new `migrate` too. */
	older: t.Node[];
	guards: Guards;
}

const hasOwnFolder = ( { file, snapshot }: Script ) =>
	path.posix.parse( file ).name === 'index' ||
	!! snapshot.read( path.posix.join( file, '../block.json' ) );

/** What is common to the names of the files that we create for a block, without the number. */
export function stemFor( script: Script, slug: string ): string {
	const name = hasOwnFolder( script ) ? 'deprecated' : `${ slug }-deprecated`;
	return path.posix.join( script.file, '..', name );
}

export const EXTENSIONS = [ '.js', '.jsx', '.ts', '.tsx', '.mjs' ];

class Placer {
	private readonly script: Script;
	private readonly style: Style;
	private readonly isTypeScript: boolean;
	private readonly hasJsx: boolean;
	private readonly sources: Script[];

	constructor( private readonly task: Task ) {
		const helpers = helpersOf( task.version );
		this.script = scriptOf( task.slot.node );
		this.sources = helpers.scripts.filter( ( { isJson } ) => ! isJson );
		this.style = new Style( [ this.script, task.home, ...this.sources ] );
		this.hasJsx = helpers.hasJsx;
		this.isTypeScript = ( this.sources.length ? this.sources : [ this.script ] ).some(
			( it ) => it.isTypeScript
		);
	}

	place(): Placed {
		const { script, task } = this;
		if ( task.slot.kind === 'manual' ) {
			return this.leaveToDeveloper( task.slot.hasList );
		}
		// A file of deprecations takes one more. A script without imports can get no other file.
		const isListFile = task.slot.kind === 'list' && script !== task.home;
		const isSameLanguage =
			script.isTypeScript === this.isTypeScript && ( script.allowsJsx || ! this.hasJsx );
		const edited = new EditedFile( script, this.style, task.slot.node );
		const placed =
			( isListFile && isSameLanguage ) || ! script.isModule
				? this.inSameFile( edited )
				: this.inNewFile( edited );
		placed.files.set( script.file, edited.bytes );
		return placed;
	}

	private nameIn( { taken }: EditedFile, short: string ): string {
		// A file that is not the block's own may register others, and the top level of a plain
		// script is shared with every other script on the page.
		const isOwn = this.script !== this.task.home || hasOwnFolder( this.script );
		const isFree = isOwn && this.script.isModule && ! taken.has( short );
		const name = isFree ? short : camelCase( `${ this.task.slug }-${ short }` );
		return freeName( name, ( it ) => taken.has( it ) );
	}

	/** Returns the statements that the list needs beside it. */
	private addToList( edited: EditedFile, list: t.ArrayExpression, name: string ): string[] {
		const { older, guards } = this.task;
		prepend( edited, list, name, older, guards );
		return [
			older.length && ! lookUp( list, CHAIN_FUNCTION ) ? writeChainFunction( edited ) : [],
			guards.size && ! lookUp( list, GUARD_FUNCTION ) ? writeGuardFunction( edited ) : [],
		].flat();
	}

	private inSameFile( edited: EditedFile ): Placed {
		const { slot, number } = this.task;
		const name = this.nameIn( edited, `v${ number }` );
		const { statements, imports, copied } = writeDeprecation( this.task, name, edited );
		if ( slot.kind === 'list' ) {
			statements.push( ...this.addToList( edited, slot.node, name ) );
		} else if ( slot.kind === 'settings' ) {
			edited.addProperty( slot.node, this.style.code`deprecated: [ ${ name } ]` );
		}
		edited.addStatements( statements );
		edited.addImports( imports );
		return { files: new Map(), file: this.script.file, name, copied };
	}

	private inNewFile( edited: EditedFile ): Placed {
		const { slot, number } = this.task;
		const local = this.nameIn( edited, slot.kind === 'list' ? `v${ number }` : 'deprecated' );
		const placed = this.createFile( slot.kind !== 'list' );
		if ( slot.kind === 'list' ) {
			edited.addStatements( this.addToList( edited, slot.node, local ) );
		} else if ( slot.kind === 'settings' ) {
			edited.addProperty(
				slot.node,
				local === 'deprecated' ? local : `deprecated: ${ local }`
			);
		}
		edited.addImportLines( [ this.importOf( local, placed.file ) ] );
		return placed;
	}

	private leaveToDeveloper( hasList: boolean ): Placed {
		const { code } = this.style;
		const placed = this.createFile( false );
		const { name, file } = placed;
		const list = hasList ? code`[ ${ name }, ...olderDeprecations ]` : code`[ ${ name } ]`;
		return { ...placed, linesToAdd: [ this.importOf( name, file ), `deprecated: ${ list },` ] };
	}

	private importOf( local: string, file: string ): string {
		// Some set-ups need the extension, and then the file's other imports have theirs.
		const written = this.script.statements
			.flatMap( ( node ) => ( node.type === 'ImportDeclaration' ? node.source.value : [] ) )
			.find( ( source ) => /^\..*\.m?[jt]sx?$/.test( source ) );
		const own = path.posix.extname( file );
		const isCompiledName = written && /\.js$/.test( written ) && this.script.isTypeScript;
		const extension = isCompiledName ? '.js' : written || own === '.mjs' ? own : '';
		const source = sourceFor( this.script.file, file.slice( 0, -own.length ) + extension );
		return this.style.code`import ${ local } from ${ this.style.string( source ) };`;
	}

	private get extension(): string {
		if ( this.isTypeScript ) {
			return this.hasJsx ? '.tsx' : '.ts';
		}
		const used = [ ...this.sources, this.script ].map( ( it ) =>
			path.posix.extname( it.file )
		);
		return [ '.jsx', '.mjs' ].find( ( it ) => used.includes( it ) ) ?? '.js';
	}

	/** Creates a file that exports either a list with this one version, or the version itself. */
	private createFile( isList: boolean ): Placed {
		const { style, script, task, isTypeScript } = this;
		const name = `v${ task.number }`;
		const isTaken = ( stem: string ) =>
			[ ...EXTENSIONS, ...EXTENSIONS.map( ( it ) => `/index${ it }` ) ].some( ( ending ) =>
				script.snapshot.read( stem + ending )
			);
		const stem = stemFor( script, task.slug );
		const wanted = isList && ! isTaken( stem ) ? stem : `${ stem }-${ name }`;
		const file = freeName( wanted, isTaken ) + this.extension;

		const around = { style, margin: '', isTypeScript, taken: new Set< string >() };
		const { statements, imports, copied } = writeDeprecation( task, name, around );
		const exported = isList ? style.code`[ ${ name } ]` : name;
		const parts = [
			writeImports( imports, file, style ).join( '\n' ),
			...statements,
			style.code`export default ${ exported };`,
		];
		const text = `${ parts.filter( Boolean ).join( '\n\n' ) }\n`.replaceAll(
			'\n',
			style.lineEnd
		);
		return { files: new Map( [ [ file, Buffer.from( text ) ] ] ), file, name, copied };
	}
}

export const place = ( task: Task ): Placed => new Placer( task ).place();

/** One more than the highest number in a list such as `[ v3, v2, v1 ]`, or than its length. */
export function nextNumber( objects: t.Node[] ): number {
	const numbers = objects.flatMap( ( it ) => textOf( it ).match( /(?<=^\w*[vV])\d+$/ ) ?? [] );
	const isNumbered = numbers.length === objects.length;
	return Math.max( isNumbered ? 0 : objects.length, ...numbers.map( Number ) ) + 1;
}
