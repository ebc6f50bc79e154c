/**
 * Runs a step that calls other people's code. What that throws is reported as uncaught, but does not
 * keep the steps after it from running.
 */
export function isolate( step: () => void ): void {
	try {
		step();
	} catch ( error ) {
		setTimeout( () => {
			throw error;
		} );
	}
}
