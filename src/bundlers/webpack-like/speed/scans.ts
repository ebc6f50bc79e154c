// Before each build, wp-scripts searches the source folder for blocks: once for each script, and
// three times more for the files to copy. After a plain edit it would find what it found before.
import type { Compiler, Configuration, WebpackPluginInstance } from 'webpack';
import { ignoreBadJson } from '../../../project/wp-scripts';
import { writerOf } from '../output/writer';
import type { PlainEdits } from './plain-edits';
import { applyAround, notingAssets, viewOf } from './views';

export function reuseEntries( entry: Configuration[ 'entry' ], edits: PlainEdits ) {
	if ( typeof entry !== 'function' ) {
		return entry;
	}
	let known: Awaited< ReturnType< typeof entry > > = {};
	let isCovered = false;
	return async () => {
		if ( isCovered && edits.isCurrent ) {
			return known;
		}
		try {
			known = await entry();
		} catch ( error ) {
			ignoreBadJson( error );
		}
		// A function that looks elsewhere may find something new at any time.
		isCovered = Object.values( known ).every(
			( file ) => typeof file === 'string' && edits.covers( file )
		);
		return known;
	};
}

/** Leaves a plugin out after a plain edit. What it emitted stays, and so does what it watched. */
export function skipOnPlainEdits( plugin: WebpackPluginInstance, edits: PlainEdits ) {
	return ( compiler: Compiler ) => {
		const made = new Set< string >();
		const watched = {
			fileDependencies: new Set< string >(),
			contextDependencies: new Set< string >(),
			missingDependencies: new Set< string >(),
		};
		compiler.hooks.afterCompile.tap( 'BlockRefresh', ( compilation ) => {
			if ( compilation.compiler === compiler ) {
				compilation.fileDependencies.addAll( watched.fileDependencies );
				compilation.contextDependencies.addAll( watched.contextDependencies );
				compilation.missingDependencies.addAll( watched.missingDependencies );
			}
		} );

		applyAround( plugin, compiler, ( compilation, proceed ) => {
			if ( edits.isCurrent ) {
				writerOf( compiler ).retained.push( made );
				return;
			}
			[ made, ...Object.values( watched ) ].forEach( ( set ) => set.clear() );
			try {
				proceed(
					viewOf( compilation, { ...notingAssets( compilation, made ), ...watched } )
				);
			} catch ( error ) {
				ignoreBadJson( error );
			}
		} );
	};
}
