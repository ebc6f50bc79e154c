import { setTimeout as delay } from 'node:timers/promises';
import type { Compiler } from 'webpack';
import { debug } from '../../../shared/debug';
import { stateOf } from '../../../shared/file-state';
import { RETURN_MS, whenReplaced, whenWritten } from '../../../shared/half-saved';
import { isInside } from '../../../shared/paths';
import { isRspack } from '../target';
import { createRebuilder } from './rebuild';

const NOT_FOUND = /not found|ENOENT|can't find/i;
const POLL_MS = 25;

type Done = ( error: unknown, content?: Buffer | string ) => void;
type ReadFile = ( file: string, ...rest: unknown[] ) => void;

const logWait = ( what: string ) => debug( 'save', `The build waits for ${ what } to come back.` );

/** Holds the build while an editor has emptied a file or moved it away, and has yet to write it. */
export function buildWholeSaves( compiler: Compiler ): void {
	compiler.hooks.watchRun.tapPromise(
		{ name: 'BlockRefresh', stage: -10 },
		async ( { modifiedFiles = [], removedFiles = [] } ) => {
			const files = [ ...removedFiles, ...modifiedFiles ];
			files.forEach( ( file ) => stateOf( file ) || logWait( file ) );
			await whenReplaced( files );
		}
	);
	discardInterruptedBuilds( compiler );
	// Rspack reads a changed file at once, in native code. webpack gets to it later in the build.
	if ( ! isRspack( compiler ) ) {
		compiler.hooks.afterEnvironment.tap( 'BlockRefresh', () => rereadEmptyFiles( compiler ) );
	}
}

/** Errors from a file that was being saved while the build ran are not the user's, so it runs again unseen. */
function discardInterruptedBuilds( compiler: Compiler ): void {
	const rebuild = createRebuilder( compiler );
	let startedAt = 0;
	/** The times that have had their rebuild, so that a disk whose clock is ahead causes no loop. */
	const handled = new Set< string >();
	compiler.hooks.watchRun.tap( 'BlockRefresh', () => void ( startedAt = Date.now() ) );

	compiler.hooks.afterCompile.tapPromise( 'BlockRefresh', async ( compilation ) => {
		if ( compilation.compiler !== compiler ) {
			return;
		}
		const { errors, fileDependencies, missingDependencies } = compilation;
		if ( ! errors.length ) {
			return handled.clear();
		}
		const files = [ ...fileDependencies, ...missingDependencies ].filter(
			( file ) =>
				/\.\w+$/.test( file ) &&
				! file.includes( 'node_modules' ) &&
				! isInside( compiler.outputPath, file )
		);
		const isNew = ( file: string ) => {
			const time = stateOf( file )?.ctimeMs ?? 0;
			const key = `${ time } ${ file }`;
			return time > startedAt && ! handled.has( key ) && handled.add( key );
		};
		const mayReturn = errors.some( ( { message } ) => NOT_FOUND.test( message ) );
		const deadline = Date.now() + ( mayReturn ? RETURN_MS : 0 );
		if ( mayReturn ) {
			logWait( 'a missing file' );
		}
		let changed = files.filter( isNew );
		while ( ! changed.length && Date.now() < deadline ) {
			await delay( POLL_MS );
			changed = files.filter( isNew );
		}
		if ( changed.length ) {
			rebuild( changed );
		}
	} );
}

/** A save can also begin while a build is running. */
function rereadEmptyFiles( { inputFileSystem }: Compiler ): void {
	const files = inputFileSystem as { readFile: ReadFile; purge?: ( file: string ) => void };
	const read = files.readFile.bind( files );
	files.readFile = ( file, ...rest ) => {
		const done = rest.pop() as Done;
		const readAgain = () => {
			files.purge?.( file );
			read( file, ...rest, done );
		};
		const check: Done = ( error, content ) =>
			content?.length === 0
				? void whenWritten( [ file ] ).then( readAgain )
				: done( error, content );
		read( file, ...rest, check );
	};
}
