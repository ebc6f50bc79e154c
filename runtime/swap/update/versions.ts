/** What becomes of a module's versions when an update is committed, or rolled back. */
import type { Module, Version } from '../history/modules';
import type { Swap } from './swap';

const postponedModules = new Set< Module >();
const failedModules = new Set< Module >();

export const hasFailedModules = (): boolean => failedModules.size > 0;

export function forgetFailure( module: Module ): void {
	failedModules.delete( module );
}

/** The versions that ran well in updates that were rolled back. The next update includes them. */
export function takePostponed(): Version[] {
	const versions = [ ...postponedModules ].map( ( { postponed } ) => postponed! );
	postponedModules.forEach( ( module ) => ( module.postponed = undefined ) );
	postponedModules.clear();
	return versions;
}

export function keepIncoming( { module, outgoing, incoming }: Swap ): void {
	for ( const version of [ outgoing, ...incoming ] ) {
		if ( version && ( version !== module.live || version.isRetired ) ) {
			dispose( version );
		}
	}
}

export function restoreOutgoing( { module, outgoing, incoming, wasRetired }: Swap ): void {
	for ( const version of incoming ) {
		if ( version.hasFailed ) {
			failedModules.add( module );
		}
		// The host will not run a module again that ran well, so keep what it did.
		if ( version.hasFailed || version.isRetired ) {
			dispose( version );
		} else {
			module.postponed = version;
			postponedModules.add( module );
		}
	}
	module.live = outgoing;
	if ( outgoing ) {
		outgoing.isRetired = wasRetired;
	}
}

function dispose( version: Version ): void {
	version.isRetired = true;
	for ( const effect of version.effects ) {
		effect.setActive?.( false );
		effect.dispose?.();
	}
	version.effects.clear();
	version.registrations.clear();
}
