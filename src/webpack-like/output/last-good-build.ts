import type { Compiler } from 'webpack';

/**
 * A build with errors is neither written nor made into a hot update, so a page loaded meanwhile
 * gets the last working version. Until there is one, builds are written: they carry the overlay.
 */
export function keepLastGoodBuild( compiler: Compiler ): void {
	let goodRecords: Compiler[ 'records' ] | undefined;

	compiler.hooks.shouldEmit.tap( 'BlockRefresh', ( { errors } ) => {
		if ( errors.length === 0 ) {
			goodRecords = { ...compiler.records };
		} else if ( goodRecords ) {
			// The next hot update is made by comparing with the records.
			compiler.records = { ...goodRecords };
			return false;
		}
		return undefined;
	} );
}
