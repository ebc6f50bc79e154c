// `wp-block-refresh start` loads the project's config and makes it hot itself, for the bundler that
// it picks. A `withBlockRefresh` in that config only passes its options on.

// On the global object, since the config may load another copy of this package.
const SITES = Symbol.for( 'wp-block-refresh.start.sites' );
const shared = globalThis as { [ SITES ]?: string[] };

/** Returns the list that is filled as configs load. */
export const collectSites = (): string[] => ( shared[ SITES ] = [] );

/** Returns whether `start` is running. */
export const handOverToStart = ( sites: string[] ): boolean =>
	shared[ SITES ]?.push( ...sites ) !== undefined;
