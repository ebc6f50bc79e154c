// Before each build, wp-scripts searches the source folder for blocks: once for each script, and
// three times more for the files to copy. After a plain edit it would find what it found before.
import type { Compilation, Compiler, Configuration, WebpackPluginInstance } from 'webpack';
import { ignoreBadJson } from '../../../project/wp-scripts';
import { writerOf } from '../output/writer';
import type { PlainEdits } from './plain-edits';
import { applyAround, notingAssets, viewOf } from './views';

/** The page has its update by then. */
const SECOND_LOOK_MS = 200;

/** @return The config's `entry`, and the plugins that it needs. */
export function reuseEntries( entry: Configuration[ 'entry' ], edits: PlainEdits ) {
	if ( typeof entry !== 'function' ) {
		return { entry, plugins: [] };
	}
	let known: Awaited< ReturnType< typeof entry > > = {};
	let timer: NodeJS.Timeout | undefined;
	const search = async () => {
		try {
			known = await entry();
		} catch ( error ) {
			ignoreBadJson( error );
		}
		return known;
	};

	/** A function that looks outside the source folders may find something new at any time. */
	const plugin = ( compiler: Compiler ) => {
		async function lookAgain() {
			const before = JSON.stringify( known );
			// If it throws, the next build calls it too, and reports that.
			if ( JSON.stringify( await search().catch( String ) ) !== before ) {
				compiler.watching?.invalidate();
			}
		}
		compiler.hooks.invalid.tap( 'BlockRefresh', () => clearTimeout( timer ) );
		compiler.hooks.done.tap( 'BlockRefresh', () => {
			const isCovered = ( file: unknown ) => typeof file === 'string' && edits.covers( file );
			if ( edits.skipsSearch && ! Object.values( known ).every( isCovered ) ) {
				timer = setTimeout( lookAgain, SECOND_LOOK_MS ).unref();
			}
		} );
	};
	return { entry: async () => ( edits.skipsSearch ? known : search() ), plugins: [ plugin ] };
}

/** The compilation's hooks, with `processAssets` putting each tap after the early update. */
function afterEarlyUpdate( { hooks }: Compilation ) {
	const { processAssets } = hooks;
	type Tap = Parameters< typeof processAssets.tapAsync >;
	const tapAsync = ( options: { name: string; stage: number }, tap: Tap[ 1 ] ) =>
		processAssets.tapAsync( { ...options, stage: options.stage + 5 }, tap );
	return viewOf( hooks, { processAssets: viewOf( processAssets, { tapAsync } ) } );
}

/**
 * Leaves a plugin out after a plain edit. What it emitted stays, and so does what it watched.
 *
 * @param isNeeded Another plugin may read what this one emits. So it runs, but after the early update.
 */
export function skipOnPlainEdits(
	plugin: WebpackPluginInstance,
	edits: PlainEdits,
	isNeeded = false
) {
	return ( compiler: Compiler ) => {
		const made = new Set< string >();
		const watched = {
			fileDependencies: new Set< string >(),
			contextDependencies: new Set< string >(),
			missingDependencies: new Set< string >(),
		};
		compiler.hooks.afterCompile.tap( { name: 'BlockRefresh', stage: 1000 }, ( compilation ) => {
			if ( compilation.compiler === compiler ) {
				compilation.fileDependencies.addAll( watched.fileDependencies );
				compilation.contextDependencies.addAll( watched.contextDependencies );
				compilation.missingDependencies.addAll( watched.missingDependencies );
			}
		} );

		applyAround( plugin, compiler, ( compilation, proceed ) => {
			if ( edits.skipsSearch && ! isNeeded ) {
				writerOf( compiler ).retained.push( made );
				return;
			}
			[ made, ...Object.values( watched ) ].forEach( ( set ) => set.clear() );
			const members = {
				...notingAssets( compilation, made ),
				...watched,
				...( edits.skipsSearch && { hooks: afterEarlyUpdate( compilation ) } ),
			};
			try {
				proceed( viewOf( compilation, members ) );
			} catch ( error ) {
				ignoreBadJson( error );
			}
		} );
	};
}
