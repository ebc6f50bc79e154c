/**
 * Learns the new version of each component as its module runs. Fast Refresh itself tells only after
 * it has updated the page, when an update can no longer be rolled back.
 */
import { namedFamilyOf } from './fast-refresh';
import { noteVersions } from './replacements';
import { refreshRuntime, type Family, type RefreshRuntime } from './refresh-runtime';

/** The version of each component that has been replaced since the page loaded. */
export type ComponentVersions = ReadonlyMap< Family, unknown >;

const incoming = new Map< Family, unknown >();
let watched: RefreshRuntime | undefined;

export function watchComponents(): void {
	const runtime = refreshRuntime();
	if ( ! runtime || runtime === watched ) {
		return;
	}
	watched = runtime;
	const { register } = runtime;
	runtime.register = ( type, id ) => {
		const isNew = ! namedFamilyOf( type );
		noteVersions( type, id, register );
		const family = namedFamilyOf( type );
		if ( isNew && family && family.current !== type ) {
			incoming.set( family, type );
		}
	};
}

/** Adds the versions that no committed update has taken yet. */
export const withIncomingComponents = ( versions: ComponentVersions ): ComponentVersions =>
	incoming.size ? new Map( [ ...versions, ...incoming ] ) : versions;

export function forgetIncomingComponents(): void {
	incoming.clear();
}
