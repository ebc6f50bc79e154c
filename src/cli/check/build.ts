// Builds a version of the project as production does: with its own `build` script.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { cached, cacheRoot, npm, remove, type Progress } from '../embedded';
import { findMainFile } from '../../project/main-file';
import { isInside, relativePath } from '../../shared/paths';
import { copyFiles, filesIn, linkPackages, listWorkingTree, type Borrowed } from './copy';
import { writeCommit } from './git';
import { foldersAround, hasBuildScript, type Layout } from './layout';
import { CannotTell } from './result';

const LOCK_FILES = [ 'package-lock.json', 'yarn.lock', 'pnpm-lock.yaml', 'composer.lock' ];

export interface Job {
	layout: Layout;
	borrowed: Borrowed;
	/** How a message names the version, such as "the working tree". */
	label: string;
	/** An empty folder. */
	dir: string;
	signal: AbortSignal;
	onProgress?: Progress;
}

export interface Build {
	/** The built plugin or theme. */
	folder: string;
	/** The borrowed files in it that the build did not write again, as paths from it. */
	borrowed: string[];
	/** A hash of each lock file, by its path from the repository. */
	locks: Record< string, string >;
}

const hashOf = ( value: unknown ) =>
	createHash( 'sha256' ).update( JSON.stringify( value ) ).digest( 'hex' ).slice( 0, 16 );

const inCopy = ( { layout, dir }: Job, file: string ) =>
	path.join( dir, path.relative( layout.base, file ) );

function hashLockFiles( job: Job ): Build[ 'locks' ] {
	const { folder, repository } = job.layout;
	const files = foldersAround( folder )
		.filter( ( it ) => isInside( repository, it ) )
		.flatMap( ( it ) => LOCK_FILES.map( ( name ) => path.join( it, name ) ) )
		.filter( ( it ) => fs.existsSync( inCopy( job, it ) ) );
	return Object.fromEntries(
		files.map( ( file ) => [
			relativePath( repository, file ),
			hashOf( fs.readFileSync( inCopy( job, file ), 'utf8' ).replaceAll( '\r', '' ) ),
		] )
	);
}

async function build( job: Job ): Promise< Build > {
	const { layout, borrowed, label, dir, signal } = job;
	const folder = inCopy( job, layout.folder );
	if ( ! findMainFile( folder ) ) {
		throw new CannotTell(
			`${ label } has no plugin or theme in ${ layout.folder }. Commit it, or give --from a ref that has it.`
		);
	}
	const missing = borrowed.files.filter( ( it ) => ! fs.existsSync( inCopy( job, it ) ) );
	copyFiles( missing, layout.base, dir );
	const stamp = ( file: string ) =>
		fs.statSync( inCopy( job, file ), { throwIfNoEntry: false } )?.mtimeMs;
	const stamps = missing.map( stamp );

	const cwd = [ layout.buildFolder ?? layout.folder, layout.folder ]
		.map( ( it ) => inCopy( job, it ) )
		.find( hasBuildScript );
	if ( cwd ) {
		job.onProgress?.( `Building ${ label }` );
		linkPackages( layout, borrowed, dir );
		const env = { GIT_CEILING_DIRECTORIES: path.dirname( dir ) };
		const { isOk, output } = await npm( 'run build', { cwd, env, signal } );
		if ( ! isOk ) {
			const fix = borrowed.packages.size
				? 'Its output above says why.'
				: 'No packages are installed: run npm install.';
			throw new CannotTell(
				`"npm run build" failed for ${ label }. ${ fix }`,
				output.replaceAll( dir, layout.base )
			);
		}
	}
	return {
		folder,
		borrowed: missing
			.filter( ( file, index ) => stamp( file ) === stamps[ index ] )
			.map( ( file ) => relativePath( layout.folder, file ) ),
		locks: hashLockFiles( job ),
	};
}

/** @param changes Files to take in place of those on disk, by their absolute paths. */
export function buildWorkingTree( job: Job, changes = new Map< string, Buffer >() ) {
	const { repository, base } = job.layout;
	for ( const [ file, bytes ] of changes ) {
		fs.mkdirSync( path.dirname( inCopy( job, file ) ), { recursive: true } );
		fs.writeFileSync( inCopy( job, file ), bytes );
	}
	copyFiles( listWorkingTree( repository ), base, job.dir );
	return build( job );
}

/** The latest such build of each project is kept, for as long as what it borrowed stays the same. */
export async function buildCommit( job: Job, commit: string ): Promise< Build > {
	const { layout, borrowed } = job;
	const stamps = [ ...borrowed.files, ...borrowed.packages.values() ].map( ( file ) => {
		const { size, mtimeMs, ino } = fs.statSync( file, { throwIfNoEntry: false } ) ?? {};
		return [ file, size, mtimeMs, ino ];
	} );
	const parent = path.join( 'builds', hashOf( layout.folder ) );
	const name = hashOf( [ commit, layout, stamps ] );

	const kept = await cached( path.join( parent, name ), async ( dir, workDir ) => {
		const inWork = { ...job, dir: path.join( workDir, 'copy' ) };
		writeCommit( layout.repository, commit, inCopy( inWork, layout.repository ) );
		const { folder, ...facts } = await build( inWork );
		copyFiles( filesIn( folder ), folder, path.join( dir, 'files' ) );
		fs.writeFileSync( path.join( dir, 'build.json' ), JSON.stringify( facts ) );
	} );

	// PHP may write into its own folder.
	const files = path.join( kept, 'files' );
	const folder = path.join( job.dir, path.basename( layout.folder ) );
	copyFiles( filesIn( files ), files, folder );
	const facts = JSON.parse( fs.readFileSync( path.join( kept, 'build.json' ), 'utf8' ) );
	fs.readdirSync( path.join( cacheRoot(), parent ) )
		.filter( ( it ) => it !== name )
		.forEach( ( it ) => remove( path.join( cacheRoot(), parent, it ) ) );
	return { ...facts, folder };
}
