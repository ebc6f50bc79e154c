// Scratch copies of the project. A build runs in one, so it writes nothing of the user's.
import fs from 'node:fs';
import path from 'node:path';
import { CONNECT_FOLDER } from '../../project/assets';
import { cacheRoot } from '../embedded';
import { isInside, realPath } from '../../shared/paths';
import { listFiles } from './git';
import { foldersAround, type Layout } from './layout';

/** What git does not hold and every version needs, from the working tree. */
export interface Borrowed {
	/** Such as Composer's `vendor`, and generated sources. They are copied. */
	files: string[];
	/** What is in each `node_modules`, and the real folder that it stands for. They are linked. */
	packages: Map< string, string >;
}

const OUTPUT_FOLDERS = [ 'build', 'dist', CONNECT_FOLDER ];

const lstat = ( file: string ) => fs.lstatSync( file, { throwIfNoEntry: false } );
const inPackages = ( file: string ) => file.split( path.sep ).includes( 'node_modules' );
const entriesOf = ( dir: string ) => fs.readdirSync( dir ).map( ( it ) => path.join( dir, it ) );

/** Installs of WordPress and caches can be huge, and are no part of a plugin. */
const isForeign = ( dir: string ) =>
	[ '.git', 'node_modules' ].includes( path.basename( dir ) ) ||
	dir === cacheRoot() ||
	fs.existsSync( path.join( dir, 'wp-includes', 'version.php' ) );

/** Tools keep their state in such folders. */
const isHidden = ( dir: string ) => path.basename( dir ).startsWith( '.' );

/** The files in a folder, or the file itself. */
export function filesIn( file: string ): string[] {
	if ( ! lstat( file )?.isDirectory() ) {
		return [ file ];
	}
	return entriesOf( file ).flatMap( ( it ) =>
		lstat( it )?.isDirectory() && isForeign( it ) ? [] : filesIn( it )
	);
}

/** An earlier build would hide a block that is gone, or stand in for the old version. */
function isOutput( entry: string, files: string[] ): boolean {
	const name = path.basename( entry );
	return (
		OUTPUT_FOLDERS.includes( name ) ||
		( ! name.startsWith( 'vendor' ) && files.some( ( it ) => it.endsWith( '.asset.php' ) ) )
	);
}

/** Bundlers write to `.cache` and the like, so each copy has its own. */
function listPackages( modules: string ): Array< [ string, string ] > {
	if ( ! fs.existsSync( modules ) ) {
		return [];
	}
	return entriesOf( modules ).flatMap( ( entry ): Array< [ string, string ] > => {
		const name = path.basename( entry );
		if ( name.startsWith( '@' ) ) {
			return listPackages( entry );
		}
		// The launchers in `.bin` lead into `.pnpm` by `..`, which Windows resolves before it follows a link.
		const isPackage = ! name.startsWith( '.' ) || [ '.bin', '.pnpm' ].includes( name );
		return isPackage && fs.statSync( entry, { throwIfNoEntry: false } )?.isDirectory()
			? [ [ entry, realPath( entry ) ] ]
			: [];
	} );
}

const isWorkspace = ( { repository }: Layout, folder: string ) =>
	isInside( repository, folder ) && ! inPackages( path.relative( repository, folder ) );

export function findBorrowed( layout: Layout ): Borrowed {
	const { repository, folder, buildFolder = folder, base } = layout;
	const project = isInside( buildFolder, folder ) ? buildFolder : folder;
	const ignored = listFiles( repository, '--others', '--ignored', '--directory' );
	const modules = new Set( [
		...foldersAround( folder )
			.filter( ( it ) => isInside( base, it ) )
			.map( ( it ) => path.join( it, 'node_modules' ) ),
		...ignored.filter( ( it ) => path.basename( it ) === 'node_modules' ),
	] );
	const packages = new Map( [ ...modules ].flatMap( listPackages ) );
	const workspaces = [ ...packages.values() ].filter( ( it ) => isWorkspace( layout, it ) );

	// Git lists a folder whose files are all ignored, and then those files too.
	const listed = new Set( ignored );
	const files = ignored
		.filter( ( it ) => ! listed.has( path.dirname( it ) ) && ! modules.has( it ) )
		.filter(
			( it ) => ! ( lstat( it )?.isDirectory() && ( isHidden( it ) || isForeign( it ) ) )
		)
		.flatMap( ( entry ) => {
			if ( ! isInside( project, entry ) ) {
				return workspaces.some( ( it ) => isInside( it, entry ) ) ? filesIn( entry ) : [];
			}
			const inside = filesIn( entry );
			return isOutput( entry, inside ) ? [] : inside;
		} );
	return { files, packages };
}

/** What a commit of everything would hold, but for build output that git does not hold yet. */
export function listWorkingTree( repository: string ): string[] {
	const tracked = listFiles( repository, '--cached' ).flatMap( ( file ) => {
		if ( ! lstat( file )?.isDirectory() ) {
			return [ file ];
		}
		return fs.existsSync( path.join( file, '.git' ) ) ? listWorkingTree( file ) : [];
	} );
	const untracked = listFiles( repository, '--others', '--exclude=node_modules' ).filter(
		( file ) => ! isInside( cacheRoot(), file ) || isInside( cacheRoot(), repository )
	);
	const output = listFiles( repository, '--others', '--directory' ).filter( ( it ) =>
		OUTPUT_FOLDERS.includes( path.basename( it ) )
	);
	return [
		...tracked,
		...untracked
			.filter( ( file ) => ! output.some( ( it ) => isInside( it, file ) ) )
			.flatMap( filesIn ),
	];
}

/** Copies files from under `from` to the same places under `to`, unless something is there. */
export function copyFiles( files: string[], from: string, to: string ): void {
	for ( const file of files ) {
		const [ stats, target ] = [ lstat( file ), path.join( to, path.relative( from, file ) ) ];
		if ( ! stats || lstat( target ) ) {
			continue;
		}
		fs.mkdirSync( path.dirname( target ), { recursive: true } );
		if ( stats.isFile() ) {
			fs.copyFileSync( file, target, fs.constants.COPYFILE_FICLONE );
			fs.utimesSync( target, stats.atime, stats.mtime );
		} else if ( stats.isSymbolicLink() && fs.existsSync( file ) ) {
			// PHP sees nothing outside its site, and a build must not write through a link.
			const real = realPath( file );
			if ( ! isInside( real, file ) ) {
				copyFiles( filesIn( real ), real, target );
			}
		}
	}
}

/** A package of the same repository is linked to its copy, which is of the same version. */
export function linkPackages( layout: Layout, { packages }: Borrowed, copy: string ): void {
	const inCopy = ( file: string ) => path.join( copy, path.relative( layout.base, file ) );
	for ( const [ entry, real ] of packages ) {
		const link = inCopy( entry );
		if ( ! lstat( link ) ) {
			fs.mkdirSync( path.dirname( link ), { recursive: true } );
			fs.symlinkSync( isWorkspace( layout, real ) ? inCopy( real ) : real, link, 'junction' );
		}
	}
}
