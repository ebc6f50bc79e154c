// `DEBUG=wp-block-refresh` logs what was decided and why. The variable is a list of names, with `*`
// as a wildcard and `-` to leave one out, as the `debug` package reads it.
const NAME = 'wp-block-refresh';

const patterns = ( process.env.DEBUG ?? '' ).split( /[\s,]+/ );
const matches = ( pattern: string ) =>
	pattern.includes( '*' )
		? NAME.startsWith( pattern.split( '*' )[ 0 ].replace( /:$/, '' ) )
		: pattern === NAME;

export const isDebugging: boolean =
	patterns.some( matches ) &&
	! patterns.some( ( pattern ) => pattern.startsWith( '-' ) && matches( pattern.slice( 1 ) ) );

type Topic = 'config' | 'watch' | 'save' | 'pages' | 'time';

export function debug( topic: Topic, text: string ): void {
	if ( isDebugging ) {
		console.error(
			`${ new Date().toISOString().slice( 11, 23 ) } ${ NAME }:${ topic } ${ text }`
		);
	}
}

/** Returns a function that gives the time since its previous call, such as "12 ms". */
export function stopwatch(): () => string {
	let last = performance.now();
	return () => {
		const start = last;
		last = performance.now();
		return `${ Math.round( last - start ) } ms`;
	};
}
