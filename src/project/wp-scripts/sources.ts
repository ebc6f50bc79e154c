// How wp-scripts finds the blocks and their scripts.
import { load } from '../../shared/packages';
import { resolveFromWpScripts } from './install';

type Entries = Record< string, string >;

/** From the project's root. The variable was renamed in version 30. */
export const sourceFolder = (): string =>
	process.env.WP_SOURCE_PATH || process.env.WP_SRC_DIRECTORY || 'src';

/** The entry files that were named on the command line, as wp-scripts hands them to its config. */
export const entriesFromFlags = (): string | undefined => process.env.WP_ENTRY;

/** wp-scripts' own search for entries, if the project has wp-scripts. */
export function entryFinder(
	root: string,
	type: 'script' | 'module'
): ( () => Entries ) | undefined {
	const file = resolveFromWpScripts( '@wordpress/scripts/utils', root );
	if ( ! file ) {
		return undefined;
	}
	const { getWebpackEntryPoints: find } = load< {
		getWebpackEntryPoints?( type: string ): Entries | ( () => Entries );
	} >( file );
	// Up to version 26 it is the search. Later it returns the search.
	return (
		find &&
		( () => {
			const found = find( type );
			return typeof found === 'function' ? found() : found;
		} )
	);
}

const NO_ENTRY = /No entry file discovered|Source directory ".*" was not found/;

/**
 * Runs a search for entries, without the warning that wp-scripts gives when it finds none. Its
 * messages go through functions that it took from `console` when it loaded, so this sits below them.
 */
export function withoutEntryWarning< T >( search: () => T ): T {
	const restorers = [ process.stdout, process.stderr ].map( ( stream ) => {
		const { write } = stream;
		stream.write = ( ...args: unknown[] ) =>
			NO_ENTRY.test( String( args[ 0 ] ) ) || Reflect.apply( write, stream, args );
		return () => ( stream.write = write );
	} );
	try {
		return search();
	} finally {
		restorers.forEach( ( restore ) => restore() );
	}
}

/** Up to version 27, a search for blocks throws at a half-written `block.json`. The build reports it too. */
export function ignoreBadJson( error: unknown ): void {
	if ( ! ( error instanceof SyntaxError ) || ! error.message.includes( 'JSON' ) ) {
		throw error;
	}
}
