import path from 'node:path';
import { Script, type Repository, type Snapshot } from './script';

export const isScript = ( file: string ): boolean => /\.[cm]?[jt]sx?$/.test( file );

export const relative = ( from: string, to: string ): string =>
	from === '.' ? to : path.posix.relative( `/${ from }`, `/${ to }` );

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

/** A bundle can be committed in a folder of any name. Its code is minified, or has webpack's runtime. */
function isBundle( file: string, bytes: Buffer ): boolean {
	const text = isScript( file ) ? bytes.toString( 'latin1' ) : '';
	const isMinified = text.length > 1000 * text.trim().split( '\n' ).length;
	return isMinified || text.includes( '__webpack_require__' );
}

/** A snapshot that reads and parses each file once, when it is first needed. */
export class LazySnapshot implements Snapshot {
	private readonly contents = new Map< string, Buffer | undefined >();
	private readonly scripts = new Map< string, Script >();
	private readonly found = new Map< string, string[] >();
	private readonly sources: string[];
	/** The sources that exist and are no bundles. */
	private searched?: string[];

	constructor(
		readonly repository: Repository,
		files: string[],
		private readonly load: ( file: string ) => Buffer | undefined,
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

	search( text: string ): string[] {
		if ( ! this.found.has( text ) ) {
			const wanted = Buffer.from( text );
			this.searched ??= this.sources.filter( ( file ) => {
				const bytes = this.read( file );
				return bytes && ! isBundle( file, bytes );
			} );
			this.found.set(
				text,
				this.searched.filter( ( file ) => this.read( file )!.includes( wanted ) )
			);
		}
		return this.found.get( text )!;
	}

	script( file: string ): Script {
		if ( ! this.scripts.has( file ) ) {
			this.scripts.set( file, new Script( this, file, this.read( file )! ) );
		}
		return this.scripts.get( file )!;
	}

	withFiles( changed: Map< string, Buffer > ): Snapshot {
		const files = [ ...new Set( [ ...this.sources, ...changed.keys() ] ) ];
		const load = ( file: string ) => changed.get( file ) ?? this.read( file );
		return new LazySnapshot( this.repository, files, load );
	}

	label( file: string, line?: number ): string {
		const name = relative( this.repository.current, file ) + ( line ? `:${ line }` : '' );
		return this.ref ? `${ name } at ${ this.ref }` : name;
	}
}
