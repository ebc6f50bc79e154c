/**
 * The one object that all of our bundles on a page share. Each plugin has its own copy of the
 * runtime and of the dev server's client, and the copies may come from different installs.
 */

/**
 * Raise this when a field of `Page` changes its shape or its meaning. Copies with different numbers
 * share nothing, and take no updates while they are on one page.
 */
const VERSION = 4;
/** Every release has begun its keys with this. */
const KEY_PREFIX = 'wp-block-refresh/';
const KEY = Symbol.for( `${ KEY_PREFIX }page/${ VERSION }` );

/**
 * The file that owns a field declares it, with `declare module`, since most of their types belong to
 * higher layers. The first copy that needs a field sets it.
 */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface Page {}

export const thePage = ( view: Window = window ): Partial< Page > =>
	( ( view as { [ KEY ]?: Partial< Page > } )[ KEY ] ??= {} );

/** Whether a copy that this one cannot work with has loaded. One may still load later. */
export const hasOtherVersion = (): boolean =>
	Object.getOwnPropertySymbols( window ).some(
		( key ) => key !== KEY && Symbol.keyFor( key )?.startsWith( KEY_PREFIX )
	);
