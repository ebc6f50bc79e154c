/**
 * The undocumented parts of WordPress's stores and hooks, and the only access to a store's raw state.
 * The file that uses a part of that state declares its shape. `contributing/workarounds.md` lists these uses.
 *
 * WordPress's public functions cannot do this work. Registering an item again moves it to the end of
 * its list, and unregistering a block also deletes its server definition and its role as, say, the
 * default block. Removing a hook removes every handler that has the same namespace.
 *
 * `dataStores`, `readState` and `hookTable` return undefined if the page lacks what they read. Most
 * other functions here assume that it exists, and throw if it does not. `requirements.ts` checks for
 * all of it when the page loads.
 */
import { isolate } from '../../shared/isolate';
import type { Fields } from '../../shared/values';
import { wp, type AnyFunction, type Block, type EntityId } from '.';

export interface StoreInstance {
	emitter: { isPaused: boolean; emit(): void; pause(): void; resume(): void };
	subscribe( listener: () => void ): () => void;
	getActions(): object;
	getSelectors(): object;
	resolvers?: Record< string, { fulfill: AnyFunction } | undefined >;
	/** Missing in a store that is not built on Redux. */
	store?: {
		dispatch: AnyFunction;
		getState(): unknown;
		__unstableOriginalGetState?(): { root: unknown; metadata?: Fields };
	};
}

export interface HookHandler {
	namespace: string;
	callback: AnyFunction;
	priority: number;
}

export type HookKind = 'actions' | 'filters';
type HookTable = Record< string, { handlers: HookHandler[]; runs: number } | undefined >;

let dataRegistry: { stores?: Record< string, StoreInstance > } | undefined;

/** The default registry's stores, by name. */
export function dataStores(): Record< string, StoreInstance > | undefined {
	if ( ! dataRegistry ) {
		// `wp.data` does not expose its registry, but passes it to each data plugin. This plugin
		// adds nothing.
		wp().data?.use?.( ( registry ) => {
			dataRegistry = registry as typeof dataRegistry;
			return {};
		} );
	}
	return dataRegistry?.stores;
}

const canPause = ( instance: StoreInstance | undefined ): instance is StoreInstance =>
	typeof instance?.emitter?.pause === 'function';

export const stateOf = ( instance: StoreInstance | undefined ): unknown =>
	canPause( instance ) ? instance.store?.__unstableOriginalGetState?.().root : undefined;

export const hasState = ( instance: StoreInstance ): boolean => !! instance.store;

export function setStateOf( instance: StoreInstance, state: unknown ): void {
	instance.store!.__unstableOriginalGetState!().root = state;
	instance.emitter.emit();
}

export const notifySubscribers = ( instance: StoreInstance ): void => instance.emitter.emit();

export const resolverOf = ( instance: StoreInstance, selector: string ): AnyFunction | undefined =>
	instance.resolvers?.[ selector ]?.fulfill;

/**
 * Copies the record of which selectors have been resolved from one store to another, for the
 * selectors that `keeps` accepts.
 */
export function copyResolutions(
	from: StoreInstance,
	to: StoreInstance,
	keeps: ( selector: string ) => boolean
): void {
	const [ old, next ] = [ from, to ].map( ( it ) => it.store?.__unstableOriginalGetState?.() );
	if ( old?.metadata && next ) {
		const kept = Object.entries( old.metadata ).filter( ( [ selector ] ) => keeps( selector ) );
		next.metadata = { ...next.metadata, ...Object.fromEntries( kept ) };
	}
}

export const readState = < State = Fields >( store: string ): State | undefined =>
	stateOf( dataStores()?.[ store ] ) as State | undefined;

export function patchState( store: string, slices: object ): void {
	setStateOf( dataStores()![ store ], { ...readState< Fields >( store ), ...slices } );
}

/** Runs a function that only reads the store, while it has these slices. No subscriber hears of it. */
export function withState< Result >( store: string, slices: object, run: () => Result ): Result {
	const holder = dataStores()![ store ].store!.__unstableOriginalGetState!();
	const { root } = holder;
	holder.root = { ...( root as Fields ), ...slices };
	try {
		return run();
	} finally {
		holder.root = root;
	}
}

const resumers = new Map< StoreInstance[ 'emitter' ], () => void >();
let pauseCount = 0;

/**
 * Stops the stores from notifying their subscribers. `registry.batch` does this only for a
 * synchronous callback, and a hot update is asynchronous. Pauses may overlap, because a component
 * that one update renders can start the next update.
 *
 * @return A function that ends this pause. When the last pause ends, subscribers are notified.
 */
export function pauseStores(): () => void {
	for ( const { emitter } of Object.values( dataStores() ?? {} ).filter( canPause ) ) {
		if ( ! resumers.has( emitter ) ) {
			resumers.set( emitter, emitter.resume );
			emitter.pause();
			// If the new code calls `registry.batch`, the end of that batch must not end this
			// pause.
			emitter.resume = () => {};
		}
	}
	pauseCount++;
	return () => {
		if ( --pauseCount === 0 ) {
			const emitters = [ ...resumers.keys() ];
			resumers.forEach( ( resume, emitter ) => ( emitter.resume = resume ) );
			resumers.clear();
			// A subscriber that throws must not leave the other stores paused.
			emitters.forEach( ( emitter ) => isolate( () => emitter.resume() ) );
		}
	};
}

const undoByStore = new WeakMap< StoreInstance, () => void >();

/**
 * Components keep the actions and selectors of a store that has been replaced. This makes those use
 * the new store.
 */
export function redirectStore( old: StoreInstance, successor: () => StoreInstance | undefined ) {
	endRedirect( old );
	const [ actions, selectors, { store } ] = [ old.getActions(), old.getSelectors(), old ];
	const own = {
		actions: { ...actions },
		selectors: { ...selectors },
		store: store && { ...store },
	};
	undoByStore.set( old, () => {
		Object.assign( actions, own.actions );
		Object.assign( selectors, own.selectors );
		Object.assign( store ?? {}, own.store );
	} );

	Object.assign( actions, successor()?.getActions() );
	Object.assign( selectors, successor()?.getSelectors() );
	if ( store ) {
		// A rollback may register the old store again before the redirect is ended.
		const target = () => ( successor() === old ? own.store : successor()?.store );
		store.dispatch = ( action ) => target()?.dispatch( action );
		store.__unstableOriginalGetState = () =>
			target()?.__unstableOriginalGetState?.() ?? { root: undefined };
	}
}

/** Undoes `redirectStore`, for a replaced store that is registered again. */
export function endRedirect( store: StoreInstance ): void {
	undoByStore.get( store )?.();
	undoByStore.delete( store );
}

export const hookTable = ( kind: HookKind ): HookTable | undefined =>
	( wp().hooks as Record< HookKind, HookTable > | undefined )?.[ kind ];

/** The table also lists the hooks that are running, as `__current`. */
export const hookNames = ( kind: HookKind ): string[] =>
	Object.keys( hookTable( kind ) ?? {} ).filter( ( name ) => name !== '__current' );

export function setHookHandlers( kind: HookKind, name: string, handlers: HookHandler[] ): void {
	( hookTable( kind )![ name ] ??= { handlers, runs: 0 } ).handlers = handlers;
}

/** @return A function that gives these hooks their handlers back. */
export function muteHooks( kind: HookKind, names: string[] ): () => void {
	const hooks = names.flatMap( ( name ) => hookTable( kind )?.[ name ] ?? [] );
	const handlers = hooks.map( ( hook ) => hook.handlers );
	hooks.forEach( ( hook ) => ( hook.handlers = [] ) );
	return () => hooks.forEach( ( hook, index ) => ( hook.handlers = handlers[ index ] ) );
}

export function withoutHandlers< Result >(
	kind: HookKind,
	names: string[],
	run: () => Result
): Result {
	const unmute = muteHooks( kind, names );
	try {
		return run();
	} finally {
		unmute();
	}
}

export const withoutActions = < Result >( names: string[], run: () => Result ): Result =>
	withoutHandlers( 'actions', names, run );

interface UnstableNames {
	__experimentalGetDirtyEntityRecords?(): Array< {
		kind: string;
		name: string;
		key: EntityId[ 2 ];
	} >;
	__unstableIsEditorReady?(): boolean;
	__unstableSerializeAndClean( blocks: Block[] ): string;
}

const unstable = ( holder: object | undefined ) => holder as UnstableNames | undefined;

/** Experimental for years: https://github.com/WordPress/gutenberg/issues/48743 */
export const DIRTY_RECORDS = '__experimentalGetDirtyEntityRecords';

/** If this is false, `dirtyEntities` is empty whatever the user has edited. */
export const canListDirtyEntities = (): boolean =>
	!! unstable( wp().data?.select( 'core' ) )?.[ DIRTY_RECORDS ];

/** The posts, templates, settings and other records that have unsaved edits. */
export function dirtyEntities(): EntityId[] {
	const records = unstable( wp().data?.select( 'core' ) )?.[ DIRTY_RECORDS ]?.();
	return ( records ?? [] ).map( ( { kind, name, key } ) => [ kind, name, key ] );
}

interface CoreData {
	entities?: { records: Record< string, Record< string, Fields > > };
}

/** The records of the `core` store. This object is replaced whenever any record is edited. */
export const entityRecords = () => readState< CoreData >( 'core' )?.entities?.records;

/**
 * Keeps the editor from asking "Leave site?" at this event. It does that by setting a message once,
 * so a script that guards something else still gets to ask.
 */
export function ignoreEditorsObjection( event: Event ): void {
	const message = wp().i18n?.__( 'You have unsaved changes. If you proceed, they will be lost.' );
	let isExpected = dirtyEntities().length > 0;
	Object.defineProperty( event, 'returnValue', {
		get: () => Reflect.get( Object.getPrototypeOf( event ), 'returnValue', event ),
		set( value: unknown ) {
			if ( isExpected && value === message ) {
				isExpected = false;
			} else {
				Reflect.set( Object.getPrototypeOf( event ), 'returnValue', value, event );
			}
		},
	} );
}

/** The editor locks saving while it uploads a file, and the block then holds a `blob:` URL. */
export function isUploading(): boolean {
	const locks = readState< { postSavingLock?: Fields } >( 'core/editor' )?.postSavingLock;
	return Object.keys( locks ?? {} ).some( ( name ) => name.includes( 'upload' ) );
}

/** Whether the post editor or the site editor has set up the post that it edits. */
export function isEditorReady(): boolean {
	const editor = wp().data?.select( 'core/editor' );
	return (
		!! editor?.getCurrentPostId() && ( unstable( editor )!.__unstableIsEditorReady?.() ?? true )
	);
}

/** The markup that saving a post with these blocks would store. */
export const serializeForSaving = ( blocks: Block[] ): string =>
	unstable( wp().blocks )!.__unstableSerializeAndClean( blocks );

/** The site editor derives the settings of `core/editor` from those in a store of its own. */
export const editorSettings = {
	read(): Fields | undefined {
		const { select } = wp().data!;
		return (
			select( 'core/edit-site' )?.getSettings() ??
			select( 'core/editor' )?.getEditorSettings()
		);
	},
	update( changes: Fields ): void {
		const { dispatch } = wp().data!;
		const siteEditor = dispatch( 'core/edit-site' );
		if ( siteEditor ) {
			siteEditor.updateSettings( changes );
		} else {
			dispatch( 'core/editor' )!.updateEditorSettings( changes );
		}
	},
};

/** The editor settings that WordPress derives from `theme.json`. */
export const THEME_JSON_SETTING =
	/^(__experimental(Features|GlobalStyles\w*)|colors|gradients|(font|spacing)Sizes|(dis|en)ableCustom\w+)$/;

/** An entry of the editor's `styles` setting. */
export interface EditorStyle {
	css?: string;
	isGlobalStyles?: boolean;
	__unstableType?: string;
}

export const kindOfStyle = ( style: EditorStyle ): string | undefined => style.__unstableType;

/**
 * Registers blocks that have no script. WordPress does that only inside `registerCoreBlocks`, which
 * reads their names from a global, so that is called with an empty list of core blocks.
 */
export function registerScriptlessBlocks( names: string[] ): void {
	const page = globalThis as unknown as {
		__unstableAutoRegisterBlocks?: string[];
		wp: { blockLibrary: { registerCoreBlocks( blocks: [] ): void } };
	};
	const { defaultBlockName, unregisteredFallbackBlockName, groupingBlockName } =
		readState( 'core/blocks' )!;
	const known = page.__unstableAutoRegisterBlocks ?? [];
	page.__unstableAutoRegisterBlocks = names;
	page.wp.blockLibrary.registerCoreBlocks( [] );
	page.__unstableAutoRegisterBlocks = [ ...new Set( [ ...known, ...names ] ) ];
	// `registerCoreBlocks` also resets these, and a script may have changed them since the page
	// loaded.
	patchState( 'core/blocks', {
		defaultBlockName,
		unregisteredFallbackBlockName,
		groupingBlockName,
	} );
}
