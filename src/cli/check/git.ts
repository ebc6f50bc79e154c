// Reads the repository. Nothing here writes to it, not even to its index.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { withSlashes } from '../../shared/paths';
import { CannotTell } from './result';

const FETCH_ALL = 'Run git fetch --unshallow --tags, or give actions/checkout "fetch-depth: 0".';

/** A hook gets these relative to its own folder, and they would not fit a submodule. */
const LOCATIONS = { GIT_DIR: undefined, GIT_WORK_TREE: undefined, GIT_INDEX_FILE: undefined };

function git( cwd: string, args: string[], env?: NodeJS.ProcessEnv ) {
	const { error, status, stdout, stderr } = spawnSync( 'git', args, {
		cwd,
		env: { ...process.env, ...LOCATIONS, GIT_OPTIONAL_LOCKS: '0', ...env },
		encoding: 'utf8',
		maxBuffer: Infinity,
	} );
	if ( error ) {
		throw new CannotTell(
			`Could not run git, which holds the old version (${ error.message }). Install git, or add it to the PATH.`
		);
	}
	return { output: status === 0 ? stdout : undefined, complaint: stderr.split( '\n' )[ 0 ] };
}

const answerOf = ( cwd: string, ...args: string[] ) => git( cwd, args ).output?.trim();

function itemsOf( cwd: string, args: string[], env?: NodeJS.ProcessEnv ): string[] {
	const { output, complaint } = git( cwd, args, env );
	if ( output === undefined ) {
		throw new CannotTell( `git ${ args.join( ' ' ) } failed (${ complaint }).` );
	}
	return output.split( '\0' ).filter( Boolean );
}

export function findRepository( cwd: string ): string {
	const { output, complaint } = git( cwd, [ 'rev-parse', '--show-cdup' ] );
	if ( output === undefined ) {
		throw new CannotTell(
			`The old version is read from git, which finds no repository here (${ complaint }). Run git init, and commit the version that sites have.`
		);
	}
	return path.resolve( cwd, output.trim() );
}

/** The nearest tag in the history of HEAD. */
export const latestTag = ( cwd: string ): string | undefined =>
	answerOf( cwd, 'describe', '--tags', '--abbrev=0' );

const isShallow = ( cwd: string ) =>
	answerOf( cwd, 'rev-parse', '--is-shallow-repository' ) === 'true';

export function defaultRef( cwd: string ): string {
	const tag = latestTag( cwd );
	// HEAD would be compared with itself, and pass.
	if ( ! tag && isShallow( cwd ) ) {
		throw new CannotTell(
			`This is a shallow clone, which may lack the latest tag. ${ FETCH_ALL }`
		);
	}
	return tag ?? 'HEAD';
}

/** No ref starts with a dash, and git would take it for an option. */
const findCommit = ( cwd: string, ref: string ) =>
	/^[^-]/.test( ref )
		? answerOf( cwd, 'rev-parse', '--verify', '--quiet', `${ ref }^{commit}` )
		: undefined;

export function commitOf( cwd: string, ref: string ): string {
	const commit = findCommit( cwd, ref );
	if ( commit ) {
		return commit;
	}
	if ( ref === 'HEAD' ) {
		throw new CannotTell( 'The repository has no commit. Commit the version that sites have.' );
	}
	const fix = isShallow( cwd )
		? `This is a shallow clone. ${ FETCH_ALL }`
		: 'Give --from a branch, a tag or a commit.';
	throw new CannotTell( `Git knows no commit ${ JSON.stringify( ref ) }. ${ fix }` );
}

export const isCheckedOut = ( repository: string, commit: string ): boolean =>
	findCommit( repository, 'HEAD' ) === commit &&
	answerOf( repository, 'status', '--porcelain' ) === '';

/** Absolute paths. A submodule is one entry, and so is a folder with `--directory`. */
export const listFiles = ( repository: string, ...flags: string[] ): string[] =>
	itemsOf( repository, [ 'ls-files', '-z', '--exclude-standard', ...flags ] ).map( ( file ) =>
		path.resolve( repository, file )
	);

/**
 * Under `core.autocrlf` a checkout has CRLF, while a file that was made on this machine may have LF.
 * The two versions would then differ in a JSX attribute over two lines, or in the hash of an SVG file.
 *
 * @param entries Of `git ls-files --eol`, which gives a file's line ends in the commit and on disk.
 */
function keepLineEnds( entries: string[], dir: string ): void {
	for ( const entry of entries.filter( ( it ) => /^i\/lf +w\/lf /.test( it ) ) ) {
		const file = path.join( dir, entry.slice( entry.indexOf( '\t' ) + 1 ) );
		const text = fs.lstatSync( file ).isFile() ? fs.readFileSync( file, 'latin1' ) : '';
		if ( text.includes( '\r\n' ) ) {
			fs.writeFileSync( file, text.replaceAll( '\r\n', '\n' ), 'latin1' );
		}
	}
}

/** Writes a commit's files into `dir`, with those of its submodules that are checked out. */
export function writeCommit( repository: string, commit: string, dir: string ): void {
	fs.mkdirSync( dir, { recursive: true } );
	// Git LFS would download into the repository.
	const env = { GIT_INDEX_FILE: `${ dir }.index`, GIT_LFS_SKIP_SMUDGE: '1' };
	const settings = [
		...[ 'splitIndex=false', 'fsmonitor=false', 'sparseCheckout=false' ],
		// Git for Windows otherwise stops at 260 characters, and `dir` lies deep in the cache.
		'longpaths=true',
	].flatMap( ( setting ) => [ '-c', `core.${ setting }` ] );
	const run = ( ...args: string[] ) => itemsOf( repository, [ ...settings, ...args ], env );
	run( 'read-tree', commit );
	run( 'checkout-index', '--all', '--force', `--prefix=${ withSlashes( dir ) }/` );
	keepLineEnds( run( 'ls-files', '--eol', '-z' ), dir );
	const entries = run( 'ls-files', '--stage', '-z' );
	// That left pointers, and a bundler names an image after its content. The working tree has most.
	const inLfs = [ '-z', '--', ':(attr:filter=lfs)' ];
	const changed = new Set( run( 'diff', '--name-only', '--no-renames', ...inLfs ) );
	for ( const name of run( 'ls-files', ...inLfs ).filter( ( it ) => ! changed.has( it ) ) ) {
		fs.copyFileSync( path.join( repository, name ), path.join( dir, name ) );
	}
	fs.rmSync( env.GIT_INDEX_FILE );

	for ( const entry of entries ) {
		const [ , id, name ] = entry.match( /^160000 (\w+) \d\t(.*)$/s ) ?? [];
		if ( name && fs.existsSync( path.join( repository, name, '.git' ) ) ) {
			if ( ! findCommit( path.join( repository, name ), id ) ) {
				throw new CannotTell(
					`The submodule ${ name } lacks the commit ${ id }, which the old version has. Run git fetch in it.`
				);
			}
			writeCommit( path.join( repository, name ), id, path.join( dir, name ) );
		}
	}
}
