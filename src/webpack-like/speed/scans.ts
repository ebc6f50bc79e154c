// wp-scripts searches the source folder for blocks before each build, once per script and twice more.
import type { Compiler, Configuration, WebpackPluginInstance } from 'webpack';
import type { PlainEdits } from './plain-edits';

export function reuseEntries( entry: Configuration[ 'entry' ], edits: PlainEdits ) {
	if ( typeof entry !== 'function' ) {
		return entry;
	}
	let known: Awaited< ReturnType< typeof entry > > | undefined;
	return async () => {
		if ( known && edits.isCurrent ) {
			return known;
		}
		const entries = await entry();
		// A function that looks elsewhere may find something new at any time.
		const isCovered = Object.values( entries ).every(
			( file ) => typeof file === 'string' && edits.covers( file )
		);
		known = isCovered ? entries : undefined;
		return entries;
	};
}

/** The plugin keeps what it found in a static field, so it only has to be left out. */
export function reusePhpPaths( plugin: WebpackPluginInstance, edits: PlainEdits ) {
	return ( compiler: Compiler ) => {
		const { thisCompilation } = compiler.hooks;
		const known = new Set( thisCompilation.taps );
		plugin.apply( compiler );
		for ( const tap of thisCompilation.taps.filter( ( each ) => ! known.has( each ) ) ) {
			const { fn: scan } = tap;
			tap.fn = ( ...args: unknown[] ) => edits.isCurrent || scan( ...args );
		}
	};
}
