import path from 'node:path';
import { Script } from './script';

/** Every path in this command starts at the repository's root, and has forward slashes. */
export interface Repository {
	/** The root itself, on disk. */
	root: string;
	project: string;
	/** The folder in which the command runs. */
	current: string;
}

export const isScript = ( file: string ): boolean => /\.[cm]?[jt]sx?$/.test( file );

export const relative = ( from: string, to: string ): string =>
	path.posix.relative( `/${ from }`, `/${ to }` );

/** Whether a file is the project's own source, in which a block may be defined. */
export function isSearched( { project }: Repository, file: string ): boolean {
	const inProject = relative( project, file );
	const [ outsideSource ] = inProject.split( /(?:^|(?<=\/))src\// );
	return (
		( isScript( file ) || /(^|\/)block\.json$|\.php$/.test( file ) ) &&
		! /^\.\.\/|(^|\/)node_modules\/|\.(min|test|spec)\.\w+$/.test( inProject ) &&
		! /(^|\/)(build|dist|vendor)\//.test( outsideSource )
	);
}

/** The repository's files at one time: in a commit, on disk, or as they will be after an edit. */
export class Snapshot {
	private readonly contents = new Map< string, Buffer | undefined >();
	private readonly scripts = new Map< string, Script >();
	private readonly sources: string[];

	constructor(
		readonly repository: Repository,
		files: string[],
		private readonly load: ( file: string ) => Buffer | undefined,
		/** The commit, as the user named it. */
		readonly ref?: string
	) {
		// A folder called "test" may also hold a block of that name.
		const isTest = ( file: string ) =>
			/(^|\/)(tests?|__tests__|__mocks__)\//.test( relative( repository.project, file ) ) &&
			! this.read( path.posix.join( file, '../block.json' ) );
		this.sources = files.filter(
			( file ) => isSearched( repository, file ) && ! isTest( file )
		);
	}

	read( file: string ): Buffer | undefined {
		if ( ! this.contents.has( file ) ) {
			this.contents.set( file, this.load( file ) );
		}
		return this.contents.get( file );
	}

	/** The project's source files that contain this text. */
	search( text: string ): string[] {
		return this.sources.filter( ( file ) => this.read( file )?.includes( text ) );
	}

	/** Parses a script or a JSON file that exists. */
	script( file: string ): Script {
		if ( ! this.scripts.has( file ) ) {
			this.scripts.set( file, new Script( this, file, this.read( file )! ) );
		}
		return this.scripts.get( file )!;
	}

	withFiles( changed: Map< string, Buffer > ): Snapshot {
		const files = [ ...new Set( [ ...this.sources, ...changed.keys() ] ) ];
		const load = ( file: string ) => changed.get( file ) ?? this.read( file );
		return new Snapshot( this.repository, files, load );
	}

	/** A file as messages name it, such as "src/save.js:12 at HEAD". */
	label( file: string, line?: number ): string {
		const name = relative( this.repository.current, file ) + ( line ? `:${ line }` : '' );
		return this.ref ? `${ name } at ${ this.ref }` : name;
	}
}
