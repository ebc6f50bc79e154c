import type { Compiler } from 'webpack';
import { whenWritten } from '../../shared/half-saved';
import { isRspack } from '../target';

type Done = ( error: unknown, content?: Buffer | string ) => void;
type ReadFile = ( file: string, ...rest: unknown[] ) => void;

/** Keeps a file that an editor has emptied, and has yet to write, out of the build. */
export function buildWholeSaves( compiler: Compiler ): void {
	compiler.hooks.watchRun.tapPromise( 'BlockRefresh', ( { modifiedFiles = [] } ) =>
		whenWritten( modifiedFiles )
	);
	// Rspack reads a changed file at once, in native code. webpack gets to it later in the build.
	if ( ! isRspack( compiler ) ) {
		compiler.hooks.afterEnvironment.tap( 'BlockRefresh', () => rereadEmptyFiles( compiler ) );
	}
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
