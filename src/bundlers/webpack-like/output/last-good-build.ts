import type { Compilation, Compiler } from 'webpack';

const inUse = new WeakSet< Compilation >();

/** Pages already run this build, so the disk has to follow even if a plugin, such as a linter, adds an error. */
export const mustBeWritten = ( compilation: Compilation ): void => void inUse.add( compilation );

/**
 * A build with errors is neither written nor made into a hot update, so a page loaded meanwhile
 * gets the last working version. Until there is one, builds are written: they carry the overlay.
 */
export function keepLastGoodBuild( compiler: Compiler ): void {
	let goodRecords: Compiler[ 'records' ] | undefined;

	compiler.hooks.shouldEmit.tap( 'BlockRefresh', ( compilation ) => {
		if ( compilation.errors.length === 0 || inUse.has( compilation ) ) {
			goodRecords = { ...compiler.records };
		} else if ( goodRecords ) {
			// The next hot update is made by comparing with the records.
			compiler.records = { ...goodRecords };
			return false;
		}
		return undefined;
	} );
}
