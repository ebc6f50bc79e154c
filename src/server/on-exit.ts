/**
 * Runs `cleanUp` when the process ends, or when the returned function is called before that.
 *
 * @param signals Those that the dev server does not turn into an orderly exit by itself.
 */
export function onExit( cleanUp: () => void, signals: NodeJS.Signals[] ): () => void {
	function finish() {
		process.off( 'exit', finish );
		signals.forEach( ( signal ) => process.off( signal, handleSignal ) );
		cleanUp();
	}
	function handleSignal( signal: NodeJS.Signals ) {
		finish();
		// Listening took away the signal's default, which is to end the process.
		process.kill( process.pid, signal );
	}
	process.on( 'exit', finish );
	signals.forEach( ( signal ) => process.on( signal, handleSignal ) );
	return finish;
}
