// Windows refuses to read, replace or delete a file that another program has open in certain ways. A
// virus scanner opens each new file, an editor the one that it saves, and PHP those that it serves.

const LOCKED = [ 'EPERM', 'EBUSY', 'EACCES' ];
const PAUSE_MS = 10;

export const mayBeLock = ( error: unknown ): boolean =>
	process.platform === 'win32' && LOCKED.includes( Object( error ).code );

/** Repeats an operation on a file for as long as that is locked, and throws its error after `limitMs`. */
export function whenUnlocked< Result >( operation: () => Result, limitMs = 10_000 ): Result {
	const deadline = Date.now() + limitMs;
	for (;;) {
		try {
			return operation();
		} catch ( error ) {
			if ( ! mayBeLock( error ) || Date.now() > deadline ) {
				throw error;
			}
			Atomics.wait( new Int32Array( new SharedArrayBuffer( 4 ) ), 0, 0, PAUSE_MS );
		}
	}
}
