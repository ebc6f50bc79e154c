// Notices a change to the files that the tools read only once, such as the webpack config.
import fs from 'node:fs';
import path from 'node:path';
import { findManifest, hasManifest } from '../project/assets';
import { debug } from '../shared/debug';
import { isSameState, shortHash, stateOf, type FileState } from '../shared/file-state';
import { PACKAGE_ROOT } from '../shared/packages';
import { isInside, relativePath } from '../shared/paths';
import { readIfPresent } from './disk';

const SETTINGS =
	/^(package\.json|(webpack|babel|postcss)\.config\.[\w.]+|\.(babel|postcss|browserslist|swc)rc(\.\w+)?|browserslist)$/;
/** npm, pnpm and both kinds of Yarn write one of these at the end of an install. */
const INSTALL_RECORDS = [
	'.package-lock.json',
	'.modules.yaml',
	'.yarn-integrity',
	'.yarn-state.yml',
];
/** There are few files, and looking at them works on any disk and with any way of saving. */
const POLL_MS = 500;

/** The project's own modules that this process has loaded, which are its config and what that requires. */
export const loadedProjectFiles = (): string[] =>
	Object.keys( require.cache ).filter(
		( file ) =>
			! file.split( path.sep ).includes( 'node_modules' ) &&
			! isInside( path.join( PACKAGE_ROOT, 'dist' ), file )
	);

const RELATIVE_IMPORT = /\b(?:from|import)[\s(]*["'](\.\.?\/[^"'\n]+)["']/g;

/** These files and those that they import by a relative path. Node keeps no list of its ES modules. */
export function withImportedFiles( files: string[] ): string[] {
	const found = new Set( files );
	for ( const file of found ) {
		for ( const [ , name ] of String( readIfPresent( file ) ?? '' ).matchAll(
			RELATIVE_IMPORT
		) ) {
			found.add( path.resolve( file, '..', name ) );
		}
	}
	return [ ...found ];
}

/** In a workspace the packages are installed in a folder further up. */
function installRecords( folder: string ): string[] {
	const parent = path.dirname( folder );
	return [
		...INSTALL_RECORDS.map( ( name ) => path.join( folder, 'node_modules', name ) ),
		...( parent === folder ? [] : installRecords( parent ) ),
	];
}

export class SettingsWatcher {
	private readonly files: Set< string >;
	private readonly seen = new Map< string, { state?: FileState; hash?: string } >();
	private readonly timer;
	private changed?: string;
	private hadManifest;
	/** The `node_modules` folders that have been seen with the record of an install. */
	private readonly installed = new Set< string >();
	private wasInstalling = false;

	/**
	 * @param onChange  Gets a name for what has changed, once the files have stopped changing.
	 * @param onInstall The packages have been deleted, and `onChange` waits until they are back.
	 */
	constructor(
		private readonly root: string,
		private readonly onChange: ( name: string ) => void,
		private readonly onInstall?: () => void
	) {
		this.files = new Set( installRecords( root ) );
		this.hadManifest = hasManifest( root );
		this.findChanges();
		this.timer = setInterval( () => this.look(), POLL_MS );
	}

	/** `npm ci` deletes `node_modules`, this package included, and writes its record last. */
	get isInstalling(): boolean {
		return [ ...this.installed ].some(
			( folder ) =>
				! INSTALL_RECORDS.some( ( name ) => fs.existsSync( path.join( folder, name ) ) )
		);
	}

	add( files: string[] ): void {
		for ( const file of files.filter( ( it ) => ! this.files.has( it ) ) ) {
			debug( 'watch', `Watching ${ file }, which the config has loaded.` );
			this.files.add( file );
			this.hasChanged( file );
		}
	}

	close(): void {
		clearInterval( this.timer );
	}

	private look(): void {
		const [ file ] = this.findChanges();
		const { isInstalling } = this;
		if ( isInstalling && ! this.wasInstalling ) {
			this.onInstall?.();
		}
		this.wasInstalling = isInstalling;
		if ( file ) {
			this.changed ??= file;
		} else if ( this.changed && ! isInstalling ) {
			const isInstall = INSTALL_RECORDS.includes( path.basename( this.changed ) );
			const name = isInstall
				? 'The installed packages'
				: relativePath( this.root, this.changed );
			this.changed = undefined;
			this.onChange( name );
		}
	}

	private findChanges(): string[] {
		const names = fs.existsSync( this.root ) ? fs.readdirSync( this.root ) : [];
		for ( const name of names.filter( ( it ) => SETTINGS.test( it ) ) ) {
			this.files.add( path.join( this.root, name ) );
		}
		const changed = [ ...this.files ].filter( ( file ) => this.hasChanged( file ) );
		// A build that has started with this file follows it by itself.
		if ( ! this.hadManifest && hasManifest( this.root ) ) {
			this.hadManifest = true;
			changed.push( findManifest( this.root )! );
		}
		return changed;
	}

	/** A file that was saved as it was, or checked out again, has not changed. */
	private hasChanged( file: string ): boolean {
		const [ before, state ] = [ this.seen.get( file ), stateOf( file ) ];
		if ( isSameState( state, before?.state ) ) {
			return false;
		}
		const content = readIfPresent( file );
		const now = content ? { state, hash: shortHash( content ) } : {};
		this.seen.set( file, now );
		if ( content && INSTALL_RECORDS.includes( path.basename( file ) ) ) {
			this.installed.add( path.dirname( file ) );
		}
		return now.hash !== before?.hash;
	}
}
