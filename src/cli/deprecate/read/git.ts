// The project as it is on disk, and as it was in a commit.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { foldName } from '../../../shared/file-names';
import { Refusal } from '../refusal';
import type { Repository, Snapshot } from './script';
import { isSearched, LazySnapshot } from './snapshot';

function git( cwd: string, args: string[], input?: string ) {
	const { error, status, stdout, stderr } = spawnSync( 'git', args, {
		cwd,
		input,
		maxBuffer: Infinity,
	} );
	if ( error ) {
		throw new Refusal(
			`Could not run git, which holds the block's previous version (${ error.message }). Install git, or add it to the PATH.`
		);
	}
	return { isOk: status === 0, stdout, complaint: String( stderr ).split( '\n' )[ 0 ] };
}

function outputOf( cwd: string, args: string[], input?: string ): Buffer {
	const { isOk, stdout, complaint } = git( cwd, args, input );
	if ( ! isOk ) {
		throw new Refusal( `git ${ args[ 0 ] } failed (${ complaint }).` );
	}
	return stdout;
}

const itemsOf = ( output: Buffer ) => String( output ).split( '\0' ).filter( Boolean );

/** The project is the nearest folder with a package.json, or else the current folder. */
export function openRepository( cwd: string ): Repository {
	const { isOk, stdout, complaint } = git( cwd, [
		'rev-parse',
		'--show-toplevel',
		'--show-prefix',
	] );
	if ( ! isOk ) {
		throw new Refusal(
			`The block's previous version is read from git, and git finds no repository here (${ complaint }).`
		);
	}
	const [ root, prefix ] = String( stdout ).split( '\n' );
	const current = path.posix.join( prefix, '.' );
	let project = current;
	while ( ! fs.existsSync( path.join( root, project, 'package.json' ) ) ) {
		if ( project === '.' ) {
			return { root, current, project: current };
		}
		project = path.posix.dirname( project );
	}
	return { root, current, project };
}

export function workingTree( repository: Repository ): Snapshot {
	const { root, project } = repository;
	const args = [ 'ls-files', '-z', '--full-name', '--cached', '--others', '--exclude-standard' ];
	const listed = outputOf( path.join( root, project ), [ ...args, '--exclude=node_modules' ] );
	return new LazySnapshot( repository, [ ...new Set( itemsOf( listed ) ) ], ( file ) => {
		try {
			return fs.readFileSync( path.join( root, file ) );
		} catch ( error ) {
			const { code = '', message } = error as NodeJS.ErrnoException;
			if ( [ 'ENOENT', 'EISDIR', 'ENOTDIR' ].includes( code ) ) {
				return undefined;
			}
			throw new Refusal( `Could not read a file of the project (${ message }).` );
		}
	} );
}

/** Reads many files with one git process. */
function readBlobs( root: string, ids: string[] ): Map< string, Buffer > {
	const output = outputOf( root, [ 'cat-file', '--batch' ], ids.join( '\n' ) + '\n' );
	const blobs = new Map< string, Buffer >();
	let at = 0;
	for ( const id of ids ) {
		// Each is "<id> blob <size>", a line feed, the content and another line feed.
		const start = output.indexOf( '\n', at ) + 1;
		const size = Number( output.toString( 'latin1', at, start ).split( ' ' )[ 2 ] );
		if ( Number.isNaN( size ) ) {
			throw new Refusal(
				`The repository lacks the object ${ id }. Fetch it, and try again.`
			);
		}
		blobs.set( id, output.subarray( start, start + size ) );
		at = start + size + 1;
	}
	return blobs;
}

/** For a file in Git LFS, the commit holds only a pointer. Git can tell if the one on disk is the same. */
function readOther( root: string, file: string, id: string ): Buffer | undefined {
	const isSame = String( git( root, [ 'hash-object', '--', file ] ).stdout ).trim() === id;
	return isSame
		? fs.readFileSync( path.join( root, file ) )
		: readBlobs( root, [ id ] ).get( id );
}

export function commitAt( repository: Repository, ref: string ): Snapshot {
	const { root } = repository;
	// No ref starts with a dash, and git would take it for an option.
	const found =
		/^[^-]/.test( ref ) &&
		git( root, [ 'rev-parse', '--verify', '--quiet', `${ ref }^{commit}` ] );
	const commit = found && found.isOk ? String( found.stdout ).trim() : '';
	if ( ! /^[\da-f]+$/.test( commit ) ) {
		throw new Refusal(
			ref === 'HEAD'
				? 'The repository has no commit yet, so the block has no previous version.'
				: `Git knows no commit ${ JSON.stringify( ref ) }. Give --from a branch, a tag or a commit.`
		);
	}

	const ids = new Map< string, string >();
	for ( const entry of itemsOf( outputOf( root, [ 'ls-tree', '-r', '-z', commit ] ) ) ) {
		// Plain files only: the content of a link is its target's path.
		const [ , id, file ] = entry.match( /^100\d+ blob (\w+)\t(.*)$/s ) ?? [];
		if ( file ) {
			ids.set( file, id );
		}
	}
	const files = [ ...ids.keys() ].filter( ( file ) => isSearched( repository, file ) );
	const blobs = readBlobs(
		root,
		files.map( ( file ) => ids.get( file )! )
	);
	// Where the disk ignores case, an import may spell a name otherwise than the commit does.
	const ignoresCase = /true/.test(
		String( git( root, [ 'config', '--bool', 'core.ignorecase' ] ).stdout )
	);
	const idsByFolded = new Map(
		ignoresCase ? [ ...ids ].map( ( [ file, id ] ) => [ foldName( file ), id ] ) : []
	);
	const read = ( file: string ) => {
		const id = ids.get( file ) ?? idsByFolded.get( foldName( file ) );
		return id ? ( blobs.get( id ) ?? readOther( root, file, id ) ) : undefined;
	};
	return new LazySnapshot( repository, files, read, ref );
}
