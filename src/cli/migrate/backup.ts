// The backup is a stored format: a header and then an entry for each write, as lines of JSON.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { UserError } from '../../shared/user-error';

const FORMAT = 'wp-block-refresh backup';
const VERSION = 1;
const HEADER = JSON.stringify( { format: FORMAT, version: VERSION } );
const NEWLINE = 10;

export type OnSite = { site: string; type: string; id: string | number };

export type Entry = ( { file: string } | OnSite ) & {
	place: string;
	/** All of the old content. */
	before: string;
	/** The hash of the new content, which tells whether it has been edited since. */
	after: string;
};

export const hashOf = ( content: string | Buffer ): string =>
	createHash( 'sha256' ).update( content ).digest( 'hex' );

/** It holds drafts and private posts, so it stays out of the project, which is committed, zipped and served. */
export const defaultBackupFile = ( project: string ): string =>
	path.join(
		os.homedir(),
		'.wp-block-refresh',
		`${ path.basename( project ) }-${ new Date().toISOString().replace( /:|\.\d+/g, '' ) }.jsonl`
	);

/** The offset after each line break. What follows the last was cut off, and so its write never began. */
function findLineEnds( descriptor: number ): number[] {
	const [ ends, chunk ] = [ [] as number[], Buffer.alloc( 2 ** 20 ) ];
	for (
		let offset = 0, size;
		( size = fs.readSync( descriptor, chunk, 0, chunk.length, offset ) );
		offset += size
	) {
		const bytes = chunk.subarray( 0, size );
		for ( let index = -1; ( index = bytes.indexOf( NEWLINE, index + 1 ) ) >= 0; ) {
			ends.push( offset + index + 1 );
		}
	}
	return ends;
}

function readLine( descriptor: number, start: number, end: number ): Record< string, unknown > {
	const bytes = Buffer.alloc( end - start );
	fs.readSync( descriptor, bytes, 0, bytes.length, start );
	try {
		return Object( JSON.parse( bytes.toString() ) );
	} catch {
		return {};
	}
}

/** @return The end of each line, and none for an empty file. */
function checkFormat( descriptor: number, file: string ): number[] {
	const ends = findLineEnds( descriptor );
	const { format, version } = readLine( descriptor, 0, Math.min( ends[ 0 ] ?? 0, 1000 ) );
	if ( fs.fstatSync( descriptor ).size && ( format !== FORMAT || version !== VERSION ) ) {
		throw new UserError(
			format === FORMAT
				? `${ file } is a backup of a later wp-block-refresh. Update the package.`
				: `${ file } is not a backup that migrate has written. Name another file.`
		);
	}
	return ends;
}

const isEntry = ( { file, site, type, id, place, before, after }: Record< string, unknown > ) =>
	[ place, before, after, ...( file ? [ file ] : [ site, type ] ) ].every(
		( it ) => typeof it === 'string'
	) && !! ( file || id );

/** The latest entry comes first. A damaged one is given as the number of its line. */
export function* readBackup( file: string ): Iterable< Entry | number > {
	if ( ! fs.existsSync( file ) ) {
		throw new UserError( `${ file } does not exist. Name the backup that --write printed.` );
	}
	const descriptor = fs.openSync( file, 'r' );
	try {
		const ends = checkFormat( descriptor, file );
		for ( let index = ends.length - 1; index > 0; index-- ) {
			const line = readLine( descriptor, ends[ index - 1 ], ends[ index ] );
			yield isEntry( line ) ? ( line as unknown as Entry ) : index + 1;
		}
	} finally {
		fs.closeSync( descriptor );
	}
}

function syncFolder( folder: string ): void {
	// Windows cannot open a folder.
	if ( process.platform !== 'win32' ) {
		const descriptor = fs.openSync( folder, 'r' );
		fs.fsyncSync( descriptor );
		fs.closeSync( descriptor );
	}
}

/** The file is made with the first entry. One that is there already is continued. */
export class Backup {
	isUsed = false;

	constructor(
		readonly file: string,
		private onFirstUse?: () => void
	) {}

	private start(): void {
		const folder = path.dirname( this.file );
		fs.mkdirSync( folder, { recursive: true } );
		const descriptor = fs.openSync( this.file, 'a+', 0o600 );
		try {
			const end = checkFormat( descriptor, this.file ).at( -1 );
			if ( end ) {
				fs.truncateSync( this.file, end );
			} else {
				fs.writeFileSync( descriptor, `${ HEADER }\n` );
			}
		} finally {
			fs.closeSync( descriptor );
		}
		syncFolder( folder );
		this.isUsed = true;
		this.onFirstUse?.();
	}

	/** The entries are on the disk itself when this returns. */
	add( entries: Entry[] ): void {
		if ( ! this.isUsed ) {
			this.start();
		}
		// If the file has been deleted meanwhile, this fails, and no write follows.
		const descriptor = fs.openSync( this.file, fs.constants.O_WRONLY | fs.constants.O_APPEND );
		try {
			fs.writeFileSync(
				descriptor,
				entries.map( ( it ) => `${ JSON.stringify( it ) }\n` ).join( '' )
			);
			fs.fsyncSync( descriptor );
		} finally {
			fs.closeSync( descriptor );
		}
	}
}
