/**
 * Updates what the editor gets from the theme through the REST API: global styles, theme supports
 * and patterns.
 */
import { differenceBetween } from '../../shared/difference';
import type { Save } from '../../shared/save';
import { isEqual, type Fields } from '../../shared/values';
import {
	apiFetch,
	coreActions,
	coreState,
	hasLoaded,
	receiveIntoCore,
	storedRecords,
	THEME_SELECTORS,
} from '../../platform/wordpress/core-data';
import type { ServerState } from '../../platform/wordpress/editor-page';
import { GLOBAL_STYLES } from './labels';
import { followSelectedVariation, type Variation } from './style-variations';

/** Stores a response that differs from what the editor has, and returns labels for what changed. */
export type Revision = ( () => string[] | string | undefined ) | undefined;

/** Gets a route of the REST API. The page that was just fetched has preloaded many of them. */
export async function fetchRoute< Reply >( fresh: ServerState, path: string ): Promise< Reply > {
	const preloaded =
		fresh.preloaded[ path ] ?? fresh.preloaded[ path.replace( /\?context=view$/, '' ) ];
	return ( preloaded ? preloaded.body : await apiFetch( { path } ) ) as Reply;
}

const revision = (
	old: unknown,
	value: unknown,
	labels: string[] | string,
	action: Fields
): Revision => ( isEqual( old, value ) ? undefined : () => ( receiveIntoCore( action ), labels ) );

async function fetchBaseStyles( fresh: ServerState ): Promise< Revision > {
	if ( await hasLoaded( THEME_SELECTORS.baseStyles ) ) {
		const stylesheet = coreState().currentTheme!;
		const path = `/wp/v2/global-styles/themes/${ stylesheet }?context=view`;
		const globalStyles = await fetchRoute( fresh, path );
		const action = { type: 'RECEIVE_THEME_GLOBAL_STYLES', stylesheet, globalStyles };
		const old = coreState().themeBaseGlobalStyles[ stylesheet ];
		return revision( old, globalStyles, GLOBAL_STYLES, action );
	}
}

async function fetchStyleVariations(
	previous: ServerState,
	fresh: ServerState,
	save: Save
): Promise< Revision[] > {
	const isLoaded = await hasLoaded( THEME_SELECTORS.styleVariations );
	const stylesheet = coreState().currentTheme!;
	const path = `/wp/v2/global-styles/themes/${ stylesheet }/variations?context=view`;
	// One that was saved earlier matters also in an editor that does not list them.
	const old = isLoaded
		? coreState().themeGlobalStyleVariations[ stylesheet ]
		: previous.preloaded[ path ]?.body;
	if ( ! old ) {
		return [];
	}
	const variations = await fetchRoute< Variation[] >( fresh, path );
	const action = { type: 'RECEIVE_THEME_GLOBAL_STYLE_VARIATIONS', stylesheet, variations };
	return [
		isLoaded ? revision( old, variations, "the theme's style variations", action ) : undefined,
		() => followSelectedVariation( old as Variation[], variations, save ),
	];
}

async function fetchThemeSupports( fresh: ServerState ): Promise< Revision > {
	const [ old ] = storedRecords< Fields >( 'root', 'theme' ).filter(
		( { stylesheet } ) => stylesheet === coreState().currentTheme
	);
	if ( old ) {
		const [ theme ] = await fetchRoute< Fields[] >(
			fresh,
			'/wp/v2/themes?context=edit&status=active'
		);
		if ( ! isEqual( old.theme_supports, theme.theme_supports ) ) {
			return () => {
				coreActions().receiveEntityRecords( 'root', 'theme', [ theme ] );
				return 'theme supports';
			};
		}
	}
}

export async function fetchGlobalStyles(
	previous: ServerState,
	fresh: ServerState,
	save: Save
): Promise< Revision[] > {
	const asked = [
		fetchBaseStyles( fresh ),
		fetchStyleVariations( previous, fresh, save ),
		fetchThemeSupports( fresh ),
	];
	return ( await Promise.all( asked ) ).flat();
}

const withCamelCase = ( pattern: Fields ): Fields =>
	Object.fromEntries(
		Object.entries( pattern ).map( ( [ key, value ] ) => [
			key.replace( /_(\w)/g, ( _, letter: string ) => letter.toUpperCase() ),
			value,
		] )
	);

const nameOf = ( { name }: Fields ) => String( name );
const labelOf = ( pattern: Fields ) => `pattern ${ nameOf( pattern ) }`;

export async function fetchPatterns( fresh: ServerState ): Promise< Revision > {
	if ( await hasLoaded( 'getBlockPatterns' ) ) {
		const replies = await fetchRoute< Fields[] >( fresh, '/wp/v2/block-patterns/patterns' );
		const old = coreState().blockPatterns;
		// An unchanged pattern keeps its object, because the editor parses and previews each new
		// object again.
		const patterns = replies
			.map( withCamelCase )
			.map( ( pattern ) => old.find( ( it ) => isEqual( it, pattern ) ) ?? pattern );
		const { added, replaced, removed } = differenceBetween( old, patterns, nameOf );
		const labels = [
			...[ ...replaced.map( ( it ) => it.after ), ...added ].map( labelOf ),
			...removed.map( ( it ) => `${ labelOf( it ) } (removed)` ),
		];
		const action = { type: 'RECEIVE_BLOCK_PATTERNS', patterns };
		return revision( old, patterns, labels.length ? labels : 'the order of patterns', action );
	}
}

export async function fetchPatternCategories( fresh: ServerState ): Promise< Revision > {
	if ( await hasLoaded( 'getBlockPatternCategories' ) ) {
		const categories = await fetchRoute( fresh, '/wp/v2/block-patterns/categories' );
		const action = { type: 'RECEIVE_BLOCK_PATTERN_CATEGORIES', categories };
		return revision(
			coreState().blockPatternCategories,
			categories,
			'the pattern categories',
			action
		);
	}
}
