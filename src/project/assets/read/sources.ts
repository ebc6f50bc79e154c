import { readdirSync, statSync } from 'node:fs';
import path from 'node:path';
import type { Node } from 'jsonc-parser';
import { isInside, relativePath } from '../../../shared/paths';
import type { Document } from './document';
import { nearest } from './suggest';
import type { Entry } from '../types';

type Type = Entry[ 'type' ];

const EXTENSIONS: Record< Type, string[] > = {
	js: [ '.js', '.jsx', '.ts', '.tsx', '.mjs', '.mts' ],
	css: [ '.css', '.scss', '.sass', '.pcss' ],
};

const typeOf = ( file: string ) =>
	( [ 'js', 'css' ] as const ).find( ( type ) =>
		EXTENSIONS[ type ].includes( path.extname( file ) )
	);

const withoutExtension = ( file: string ) =>
	typeOf( file ) ? file.slice( 0, -path.extname( file ).length ) : file;

export function kindOf( file: string ): 'file' | 'folder' | undefined {
	try {
		return statSync( file ).isDirectory() ? 'folder' : 'file';
	} catch {
		return undefined;
	}
}

/** A path that the file gives under `folder`, made absolute. Either slash separates. */
export function readPath(
	document: Document,
	node: Node,
	what: string,
	folder: string
): string | undefined {
	const written = document.text( node, what );
	if ( written === undefined ) {
		return undefined;
	}
	// "js\new" is valid JSON, with a line break in it.
	if ( /\p{Cc}/u.test( written ) ) {
		return document.report(
			node,
			`${ JSON.stringify( written ) } contains a control character, since a single backslash ` +
				'starts an escape in JSON. Write "/" instead.'
		);
	}
	return path.join( folder, written.replaceAll( '\\', '/' ) );
}

/** Finds source files, and gives each one entry. */
export class Sources {
	private readonly entryBySource = new Map< string, Entry >();

	constructor(
		private readonly document: Document,
		private readonly root: string,
		private readonly folder: string,
		private readonly watched: Set< string >
	) {}

	get entries(): Entry[] {
		return [ ...this.entryBySource.values() ];
	}

	/** `js/screen` for `src/js/screen.ts`, however the file spelt it. */
	stemOf( source: string ): string {
		return withoutExtension( relativePath( this.folder, source ) ).normalize();
	}

	find( node: Node, what: string, type?: Type ): Entry | undefined {
		const file = readPath( this.document, node, what, this.folder );
		if ( ! file ) {
			return undefined;
		}
		if ( ! isInside( this.folder, file ) || ! path.relative( this.folder, file ) ) {
			return this.document.report(
				node,
				`"${ node.value }" is outside the source folder, ${ this.show( this.folder ) }. ` +
					'Move the file there, or import it from a file that is.'
			);
		}

		const extensions = type ? EXTENSIONS[ type ] : Object.values( EXTENSIONS ).flat();
		// A path may name the output, about.css, of a source that is about.scss.
		const isExact = extensions.includes( path.extname( file ) );
		const stem = isExact ? withoutExtension( file ) : file;
		const candidates = extensions
			.filter( ( extension ) => ! isExact || typeOf( stem + extension ) === typeOf( file ) )
			.map( ( extension ) => stem + extension );
		candidates.forEach( ( candidate ) => this.watched.add( candidate ) );

		const exact = isExact ? onDisk( file ) : [];
		const found = exact.length ? exact : candidates.flatMap( onDisk );
		if ( found.length > 1 ) {
			return this.document.report(
				node,
				`"${ node.value }" could be ${ found.map( this.show ).join( ' or ' ) }. ` +
					'Add the extension to the path.'
			);
		}
		return found.length
			? this.entryFor( found[ 0 ] )
			: this.document.report( node, this.explainMissing( file, extensions ) );
	}

	private readonly show = ( file: string ) => relativePath( this.root, file ) || '.';

	private explainMissing( file: string, extensions: string[] ): string {
		const folder = path.dirname( file );
		const neighbours =
			kindOf( folder ) === 'folder' ? readdirSync( folder ).filter( typeOf ) : [];
		const wanted = withoutExtension( path.basename( file ) );
		const stem = nearest( wanted, neighbours.map( withoutExtension ) );
		const neighbour = neighbours.find( ( name ) => withoutExtension( name ) === stem );

		let fix = 'Create it, or correct the path.';
		if ( neighbour ) {
			const shown = this.show( path.join( folder, neighbour ) );
			fix = extensions.includes( path.extname( neighbour ) )
				? `Did you mean ${ shown }?`
				: `${ shown } is ${ typeOf( neighbour ) }: correct the path, or "ext".`;
		}
		const missing = this.show( withoutExtension( file ) );
		return `There is no source file ${ missing } (${ extensions.join( ', ' ) }). ${ fix }`;
	}

	private entryFor( source: string ): Entry {
		let entry = this.entryBySource.get( source );
		if ( ! entry ) {
			const type = typeOf( source ) === 'css' ? 'css' : 'js';
			// Bundlers read "[", "?" and "#" in a name as their own syntax.
			const stem = this.stemOf( source ).replace( /[^\p{L}\p{N}_./-]+/gu, '-' );
			// macOS and Windows ignore case, and a script's imported CSS is output under its name.
			const taken = this.entries.map( ( { name } ) => name.toLowerCase() );
			let name = stem;
			while ( taken.includes( name.toLowerCase() ) ) {
				name += `-${ type }`;
			}
			entry = { name, source, type };
			this.entryBySource.set( source, entry );
		}
		return entry;
	}
}

// A name with accents has two spellings in Unicode, and macOS writes the one that editors do not.
function onDisk( file: string ): string[] {
	return [ file, file.normalize( 'NFC' ), file.normalize( 'NFD' ) ]
		.filter( ( spelling ) => kindOf( spelling ) === 'file' )
		.slice( 0, 1 );
}
