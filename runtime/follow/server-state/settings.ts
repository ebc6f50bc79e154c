/**
 * Applies PHP's new editor settings, and keeps the changes that scripts have made to them since the
 * page loaded.
 */
import { rebase } from '../../shared/rebase';
import { isEqual, isSameSequence, type Fields } from '../../shared/values';
import { wp } from '../../platform/wordpress';
import type { ServerState } from '../../platform/wordpress/editor-page';
import {
	editorSettings,
	kindOfStyle,
	THEME_JSON_SETTING,
	type EditorStyle as Style,
} from '../../platform/wordpress/internals';
import { GLOBAL_STYLES } from './labels';

/** Every entry of `styles` that the server has sent. The others are the editor's, or a script's. */
const serverStyles = new Set< string >();
let latest: { loaded: Fields; fresh: Fields } | undefined;
let checked: Fields | undefined;

const stylesOf = ( settings: Fields ) => Object.values( settings.styles ?? [] ) as Style[];
/**
 * A built stylesheet is identified by the marker comment at its end, because hot updates change its
 * text.
 */
const keyOf = ( style: Style ) =>
	/\/\* block-refresh \w+ \*\//.exec( style.css ?? '' )?.[ 0 ] ?? JSON.stringify( style );
const isFromServer = ( style: Style ) => serverStyles.has( keyOf( style ) );
const isThemes = ( style: Style ) => ( kindOfStyle( style ) ?? 'theme' ) === 'theme';

function mergeStyles( current: Style[], loaded: Style[], fresh: Style[] ): Style[] {
	const held = current.filter( isFromServer );
	// Once it has fetched their data, the editor replaces PHP's global styles with ones that it
	// generates. It also leaves the theme's styles out if the user has turned them off. Neither may
	// be undone here.
	const lacks = ( isOfKind: ( style: Style ) => unknown ) =>
		loaded.some( isOfKind ) && ! held.some( isOfKind );
	const isGlobal = ( style: Style ) => style.isGlobalStyles && kindOfStyle( style ) && style.css;
	const makesGlobal = lacks( isGlobal );
	const omitsTheme = ! makesGlobal && lacks( isThemes );
	const isServers = ( style: Style ) =>
		isFromServer( style ) && ! ( makesGlobal && style.isGlobalStyles );

	const wanted = fresh
		.filter( ( style ) => isServers( style ) && ! ( omitsTheme && isThemes( style ) ) )
		.map( ( style ) => held.find( ( it ) => keyOf( it ) === keyOf( style ) ) ?? style );
	const merged = current.filter( ( style ) => ! isServers( style ) );
	merged.splice( Math.max( current.findIndex( isServers ), 0 ), 0, ...wanted );
	return isSameSequence( merged.map( keyOf ), current.map( keyOf ) ) ? current : merged;
}

const labelOfKey = ( key: string ) =>
	THEME_JSON_SETTING.test( key ) ? GLOBAL_STYLES : `editor setting ${ key }`;
const labelOfStyle = ( style: Style ) => ( style.isGlobalStyles ? GLOBAL_STYLES : 'editor styles' );

/** @return A label for each setting that the editor did not already have. */
function write( current: Fields, changes: Fields ): string[] {
	const styles = stylesOf( current );
	const merged = mergeStyles( styles, stylesOf( latest!.loaded ), stylesOf( latest!.fresh ) );
	const keys = Object.keys( changes ).filter(
		( it ) => ! isEqual( current[ it ], changes[ it ] )
	);
	if ( merged !== styles || keys.length ) {
		editorSettings.update( { ...changes, ...( merged !== styles && { styles: merged } ) } );
	}
	const swapped = [ ...styles, ...merged ].filter(
		( style ) => styles.includes( style ) !== merged.includes( style )
	);
	return [ ...keys.map( labelOfKey ), ...swapped.map( labelOfStyle ) ];
}

const changedKeys = ( a: Fields, b: Fields ) =>
	Object.keys( { ...a, ...b } ).filter( ( key ) => ! isEqual( a[ key ], b[ key ] ) );

/**
 * The post editor keeps its initial settings in a React prop. Whenever it recomputes its settings,
 * as after a change of preferences, it writes those initial values back. This applies the new
 * values again.
 */
function undoRelapse(): void {
	const current = editorSettings.read()!;
	const { loaded, fresh } = latest!;
	const before = checked;
	checked = current;
	if ( current === before ) {
		return;
	}
	const relapsed = changedKeys( loaded, fresh ).filter(
		( key ) => key !== 'styles' && isEqual( current[ key ], loaded[ key ] )
	);
	if ( relapsed.length || current.styles !== before?.styles ) {
		write( current, Object.fromEntries( relapsed.map( ( key ) => [ key, fresh[ key ] ] ) ) );
	}
}

export const haveSettingsChanged = ( previous: ServerState, fresh: ServerState ): boolean =>
	changedKeys( previous.settings, fresh.settings ).length > 0;

/** @return Labels for what changed, or undefined if this editor's settings cannot be changed. */
export function reviseSettings(
	{ settings: loaded, editor }: ServerState,
	{ settings: previous }: ServerState,
	{ settings: fresh }: ServerState
): string[] | undefined {
	const current =
		editor === 'editPost' || editor === 'editSite' ? editorSettings.read() : undefined;
	if ( ! current ) {
		return undefined;
	}
	if ( ! latest && editor === 'editPost' ) {
		wp().data!.subscribe( undoRelapse, 'core/editor' );
	}
	latest = { loaded, fresh };
	[ loaded, fresh ].flatMap( stylesOf ).forEach( ( it ) => serverStyles.add( keyOf( it ) ) );

	const changes = changedKeys( previous, fresh )
		.filter( ( key ) => key !== 'styles' )
		.map( ( key ) => [
			key,
			isEqual( current[ key ], previous[ key ] )
				? fresh[ key ]
				: rebase( current[ key ], previous[ key ], fresh[ key ] ),
		] );
	return write( current, Object.fromEntries( changes ) );
}
