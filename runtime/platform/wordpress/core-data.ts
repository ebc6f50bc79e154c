/** What the runtime reads and writes in the `core` store, which caches the REST API's replies. */
import type { Styles } from '../../../src/shared/style-values';
import { despiteLeaving, whole } from '../../shared/leaving';
import type { Fields } from '../../shared/values';
import { dataStores, readState } from './internals';

export interface Template extends Fields {
	id: string;
	slug: string;
	source: string;
	content?: { raw?: string };
}

interface State {
	blockPatterns: Fields[];
	blockPatternCategories: Fields[];
	currentTheme?: string;
	currentGlobalStylesId?: string;
	themeBaseGlobalStyles: Fields;
	themeGlobalStyleVariations: Fields;
	entities: {
		records: Record<
			string,
			Record<
				string,
				| { queriedData: { items: Record< string, Fields | undefined > }; saving: Fields }
				| undefined
			>
		>;
	};
}

interface Selectors {
	hasStartedResolution( selector: string, args: unknown[] ): boolean;
	hasEditsForEntityRecord( kind: string, name: string, id: string ): boolean;
	getEntityRecordEdits( kind: string, name: string, id: string ): Fields | undefined;
}

interface Actions {
	receiveEntityRecords( kind: string, name: string, records: object[] ): void;
	editEntityRecord( ...args: [ string, string, string, edits: Fields, options: Fields ] ): void;
	invalidateResolutionForStoreSelector( selector: string ): void;
}

type Next = ( options: Fields ) => Promise< unknown >;
type ApiFetch = Next & { use( middleware: ( options: Fields, next: Next ) => unknown ): void };

interface Globals {
	apiFetch: ApiFetch;
	data: {
		select( store: 'core' ): Selectors;
		dispatch( store: 'core' ): Actions;
		resolveSelect( store: 'core' ): Record< string, () => Promise< unknown > >;
	};
}

const globals = () => ( globalThis as unknown as { wp: Globals } ).wp;

export const coreState = () => readState< State >( 'core' )!;
export const coreSelectors = () => globals().data.select( 'core' );
export const coreActions = () => globals().data.dispatch( 'core' );
/** For requests that change nothing, since they may be repeated. */
export const apiFetch: Next = ( options ) =>
	despiteLeaving( async () => {
		const reply = await globals().apiFetch( options );
		return reply instanceof Response ? whole( reply ) : reply;
	} );
export const useMiddleware: ApiFetch[ 'use' ] = ( it ) => globals().apiFetch.use( it );

/**
 * Dispatches a raw action. The store has no public action for most of the data that its resolvers
 * receive.
 */
export const dispatchToCore = ( action: Fields ): void =>
	void dataStores()!.core.store!.dispatch( action );

/** Dispatches an action that has to change the store. A reducer ignores one that it does not know. */
export function receiveIntoCore( action: Fields ): void {
	const before = coreState();
	dispatchToCore( action );
	if ( coreState() === before ) {
		throw new Error( `this version of WordPress ignores the action ${ action.type }` );
	}
}

export const THEME_SELECTORS = {
	baseStyles: '__experimentalGetCurrentThemeBaseGlobalStyles',
	styleVariations: '__experimentalGetCurrentThemeGlobalStylesVariations',
};

/**
 * Whether the editor has fetched this selector's data. If that request is still under way, this
 * waits for it.
 */
export async function hasLoaded( selector: string ): Promise< boolean > {
	if ( ! coreSelectors().hasStartedResolution( selector, [] ) ) {
		return false;
	}
	const resolving = globals().data.resolveSelect( 'core' )[ selector ]();
	return resolving.then(
		() => true,
		() => false
	);
}

export const storedRecords = < Item >( kind: string, name: string ): Item[] =>
	Object.values(
		coreState().entities.records[ kind ]?.[ name ]?.queriedData.items.default ?? {}
	) as Item[];

/** The user's Global Styles as the database has them, if this editor has loaded those. */
export const savedGlobalStyles = (): Styles | undefined =>
	storedRecords< Styles & { id: unknown } >( 'root', 'globalStyles' ).find(
		( { id } ) => String( id ) === String( coreState().currentGlobalStylesId )
	);

const globalStylesRecord = () =>
	[ 'root', 'globalStyles', coreState().currentGlobalStylesId! ] as const;

export function editedGlobalStyles(): Styles | undefined {
	const saved = savedGlobalStyles();
	return (
		saved && { ...saved, ...coreSelectors().getEntityRecordEdits( ...globalStylesRecord() ) }
	);
}

export const editGlobalStyles = ( edits: Fields, options: Fields ): void =>
	coreActions().editEntityRecord( ...globalStylesRecord(), edits, options );

/** Whether the user has saved a record of this type since the page loaded. */
export const hasSavedRecords = ( kind: string, name: string ): boolean =>
	Object.keys( coreState().entities.records[ kind ]?.[ name ]?.saving ?? {} ).length > 0;

const FROM_FILES =
	/^\/wp\/v2\/(global-styles\/themes|block-patterns|templates|template-parts|themes)\b/;
let isBypassing = false;

const freshPath = ( path: string ) => `${ path }${ path.includes( '?' ) ? '&' : '?' }_fresh=1`;

type Preload = ( responses: object ) => ( options: object, next: () => void ) => unknown;

/** Tries `bypassPreloading`'s argument on a new copy of WordPress's middleware. */
export function canBypassPreloading(): boolean {
	const preload = Reflect.get( globals().apiFetch, 'createPreloadingMiddleware' ) as
		Preload | undefined;
	let isPassedOn = false;
	preload?.( { '/a': { body: {} } } )( { path: freshPath( '/a' ) }, () => ( isPassedOn = true ) );
	// Without that function the preloads cannot be read from the page either, which has its own report.
	return isPassedOn || ! preload;
}

/**
 * WordPress answers the first request for a preloaded route from data in the page, which is out of
 * date once a file has been saved. It matches a request by its path and query, so one more query
 * argument sends the request to the server.
 */
export function bypassPreloading(): void {
	if ( isBypassing ) {
		return;
	}
	isBypassing = true;
	globals().apiFetch.use( ( options, next ) => {
		const { path, method = 'GET' } = options;
		return typeof path === 'string' && method === 'GET' && FROM_FILES.test( path )
			? next( { ...options, path: freshPath( path ) } )
			: next( options );
	} );
}
