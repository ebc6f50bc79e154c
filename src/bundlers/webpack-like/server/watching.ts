// Divides the project's files between the bundler's watcher and the page server's.
import type { Compilation, Compiler } from 'webpack';
import type { PageServer } from '../../../server';
import type { Bundler } from '../../../server/watch';
import { foldName } from '../../../shared/file-names';
import { isSameState, stateOf } from '../../../shared/file-state';
import { withSlashes } from '../../../shared/paths';
import { isRspack } from '../target';

type Test = ( file: string ) => boolean;

/** The folder of hot updates, and the temporary file of an atomic write. */
const OWN_NAME = /[\\/](block-refresh[\w-]*[\\/]updates|\.block-refresh-\d+\.tmp)$/;
const SCRIPT = /\.[cm]?jsx?$/;
/** Rspack leaves these out unless the config names others. */
const RSPACK_IGNORES = /[\\/](?:\.git|node_modules)[\\/]/;

/** What the compilers of one dev server have taken in. */
export class Inputs implements Bundler {
	readonly copied = new Set< string >();
	private readonly latest = new Map< Compiler, Compilation >();
	/** Listing the modules takes time, so it is done only for a script that is not in here yet. */
	private readonly modules = new Set< string >();
	/** The files of each build by their folded names. */
	private readonly spellings = new WeakMap< Compilation, Map< string, string > >();

	follow( compiler: Compiler ): void {
		compiler.hooks.watchRun.tap( 'BlockRefresh', () => void this.latest.delete( compiler ) );
		compiler.hooks.done.tap(
			{ name: 'BlockRefresh', stage: -1 },
			( { compilation } ) => void this.latest.set( compiler, compilation )
		);
	}

	compiles( file: string ): boolean {
		return (
			this.has( file ) ||
			[ ...this.latest.values() ]
				.flatMap( ( compilation ) => this.spellingIn( compilation, file ) ?? [] )
				.some( ( it ) => isSameState( stateOf( it ), stateOf( file ) ) && this.has( it ) )
		);
	}

	/** The bundler spells a file's name as the import does, which on Windows and macOS may differ. */
	private spellingIn( compilation: Compilation, file: string ): string | undefined {
		const names =
			this.spellings.get( compilation ) ??
			new Map( [ ...compilation.fileDependencies ].map( ( it ) => [ foldName( it ), it ] ) );
		this.spellings.set( compilation, names );
		return names.get( foldName( file ) );
	}

	private has( file: string ): boolean {
		if ( this.modules.has( file ) ) {
			return true;
		}
		const users = [ ...this.latest.values() ].filter( ( it ) =>
			it.fileDependencies.has( file )
		);
		// Tailwind depends on every script in which it looks for class names, so that proves nothing.
		if ( ! SCRIPT.test( file ) ) {
			return users.length > 0;
		}
		for ( const module of users.flatMap( ( it ) => [ ...it.modules ] ) ) {
			this.modules.add( module.nameForCondition() ?? '' );
		}
		return this.modules.has( file );
	}
}

/**
 * Tailwind 4 depends on every folder of the project that Git does not ignore, so each build would set
 * off another by its own output, and so would each heartbeat. Only the files that the server writes
 * are left out, since an output folder such as `assets/` may hold sources too.
 */
export function ignoreOwnOutput( compiler: Compiler, { buildFiles, project }: PageServer ): void {
	const { watchOptions } = compiler.options;
	const options: { ignored?: string | string[] | RegExp | Test } = watchOptions;
	const { ignored = isRspack( compiler ) ? RSPACK_IGNORES : () => false } = options;
	if ( typeof ignored === 'string' || Array.isArray( ignored ) ) {
		// A list of globs has no room for a function.
		const ownFolders = [ project.connectFolder ?? [] ].flat().map( withSlashes );
		options.ignored = [ ...[ ignored ].flat(), ...ownFolders ];
		return;
	}
	const isIgnored: Test =
		ignored instanceof RegExp ? ( file ) => ignored.test( withSlashes( file ) ) : ignored;
	options.ignored = ( file ) =>
		isIgnored( file ) || buildFiles.hasWritten( file ) || OWN_NAME.test( file );
}
