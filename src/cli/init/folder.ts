import { isUtf8 } from 'node:buffer';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { UnsafeEdit, UserError } from './errors';

interface File {
	text: string;
	encoding: BufferEncoding;
	isNew: boolean;
	changes: string[];
}

export interface ManualStep {
	/** What to do and why, ending in a colon. */
	instruction: string;
	lines: string;
}

/** The folder being set up. Changes stay in memory until `write`, which is all that a dry run skips. */
export class Folder {
	readonly files = new Map< string, File >();
	readonly manualSteps: ManualStep[] = [];
	readonly notes: string[] = [];

	constructor( readonly root: string ) {}

	has( name: string ) {
		return this.files.has( name ) || existsSync( path.resolve( this.root, name ) );
	}

	find( names: string[] ) {
		return names.find( ( name ) => this.has( name ) );
	}

	read( name: string ) {
		return this.load( name ).text;
	}

	/** Creates a file, unless there is one. */
	create( name: string, text: string ) {
		if ( ! this.has( name ) ) {
			this.files.set( name, { text, encoding: 'utf8', isNew: true, changes: [] } );
		}
	}

	/** Rewrites a file. Where that is not safe, the user is asked to add `lines` instead. */
	edit( name: string, change: string, lines: string, rewrite: ( text: string ) => string ) {
		try {
			const file = this.load( name );
			const text = rewrite( file.text );
			if ( text !== file.text ) {
				file.text = text;
				file.changes.push( change );
			}
		} catch ( error ) {
			if ( ! ( error instanceof UnsafeEdit ) ) {
				throw error;
			}
			this.manualSteps.push( {
				instruction: `${ name } was left alone, as ${ error.message }. Add this yourself:`,
				lines,
			} );
		}
	}

	get changedFiles() {
		return [ ...this.files ].filter( ( [ , file ] ) => file.isNew || file.changes.length );
	}

	write() {
		for ( const [ name, { text, encoding, isNew } ] of this.changedFiles ) {
			const target = path.resolve( this.root, name );
			try {
				mkdirSync( path.dirname( target ), { recursive: true } );
				writeFileSync( target, text, { encoding, flag: isNew ? 'wx' : 'w' } );
			} catch ( error ) {
				throw new UserError(
					`Could not write ${ name }: ${ ( error as Error ).message }\n` +
						'Fix that and run init again. It will make the changes that are still missing.'
				);
			}
		}
	}

	private load( name: string ) {
		let file = this.files.get( name );
		if ( ! file ) {
			let bytes;
			try {
				bytes = readFileSync( path.resolve( this.root, name ) );
			} catch ( error ) {
				throw new UnsafeEdit( `it cannot be read (${ ( error as Error ).message })` );
			}
			if ( bytes.includes( 0 ) ) {
				throw new UnsafeEdit( 'it looks like UTF-16 and has to be saved as UTF-8' );
			}
			// Latin-1 gives back any legacy code page byte for byte, and we only insert ASCII.
			const encoding = isUtf8( bytes ) ? 'utf8' : 'latin1';
			file = { text: bytes.toString( encoding ), encoding, isNew: false, changes: [] };
			this.files.set( name, file );
		}
		return file;
	}
}
