import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { asPhpReads, decode, EncodingError, rewrite } from '../../shared/text';
import { warnOfReturn } from './edit/php-file';
import { UnsafeEdit, UserError } from './errors';

interface File {
	bytes: Buffer;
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
		return decode( this.load( name ).bytes, name );
	}

	/** Creates a file, unless there is one. */
	create( name: string, text: string ) {
		if ( ! this.has( name ) ) {
			this.files.set( name, { bytes: Buffer.from( text ), isNew: true, changes: [] } );
		}
	}

	/** Rewrites a file. Where that is not safe, the user is asked to add `lines` instead. */
	edit( name: string, change: string, lines: string, edit: ( text: string ) => string ) {
		this.change( name, change, lines, ( bytes ) => rewrite( bytes, name, edit ) );
	}

	/** The same for PHP, in any code page, where `lines` load the file `loaded`. */
	editPhp(
		name: string,
		change: string,
		lines: string,
		loaded: string,
		edit: ( text: string, lines: string ) => string
	) {
		this.create( name, '<?php\n' );
		this.change( name, change, lines, ( bytes ) => {
			const text = edit(
				asPhpReads( bytes, name ),
				asPhpReads( Buffer.from( lines ), name )
			);
			this.notes.push( ...warnOfReturn( name, text, loaded ) );
			return Buffer.from( text, 'latin1' );
		} );
	}

	get changedFiles() {
		return [ ...this.files ].filter( ( [ , file ] ) => file.isNew || file.changes.length );
	}

	write() {
		for ( const [ name, { bytes, isNew } ] of this.changedFiles ) {
			const target = path.resolve( this.root, name );
			try {
				mkdirSync( path.dirname( target ), { recursive: true } );
				writeFileSync( target, bytes, { flag: isNew ? 'wx' : 'w' } );
			} catch ( error ) {
				throw new UserError(
					`Could not write ${ name }: ${ ( error as Error ).message }\n` +
						'Fix that and run init again. It will make the changes that are still missing.'
				);
			}
		}
	}

	private change( name: string, change: string, lines: string, edit: ( old: Buffer ) => Buffer ) {
		try {
			const file = this.load( name );
			const bytes = edit( file.bytes );
			if ( ! bytes.equals( file.bytes ) ) {
				file.bytes = bytes;
				file.changes.push( change );
			}
		} catch ( error ) {
			if ( ! ( error instanceof UnsafeEdit || error instanceof EncodingError ) ) {
				throw error;
			}
			const instruction =
				error instanceof UnsafeEdit
					? `${ name } was left alone, as ${ error.message }. Add this yourself:`
					: `${ error.message } Then run init again, or add this yourself:`;
			this.manualSteps.push( { instruction, lines } );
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
			file = { bytes, isNew: false, changes: [] };
			this.files.set( name, file );
		}
		return file;
	}
}
