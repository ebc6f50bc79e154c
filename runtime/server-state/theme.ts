/** What the editor has by REST from the theme's files and from PHP: global styles and patterns. */
import { isEqual, type Fields } from '../shared/values';
import {
	apiFetch,
	coreState,
	dispatchToCore,
	hasLoaded,
	storedRecords,
	THEME_SELECTORS,
} from '../wordpress/core-data';
import type { ServerState } from '../wordpress/editor-page';

/** Stores a reply that differs from what the editor has, and says what it was. */
export type Revision = ( () => string | undefined ) | undefined;

/** The page that was just fetched holds many replies already. */
export async function ask< Reply >( fresh: ServerState, path: string ): Promise< Reply > {
	const preloaded =
		fresh.preloaded[ path ] ?? fresh.preloaded[ path.replace( /\?context=view$/, '' ) ];
	return ( preloaded ? preloaded.body : await apiFetch( { path } ) ) as Reply;
}

const revision = ( old: unknown, value: unknown, label: string, action: Fields ): Revision =>
	isEqual( old, value ) ? undefined : () => ( dispatchToCore( action ), label );

async function askForBaseStyles( fresh: ServerState ): Promise< Revision > {
	if ( await hasLoaded( THEME_SELECTORS.baseStyles ) ) {
		const stylesheet = coreState().currentTheme!;
		const path = `/wp/v2/global-styles/themes/${ stylesheet }?context=view`;
		const globalStyles = await ask( fresh, path );
		const action = { type: 'RECEIVE_THEME_GLOBAL_STYLES', stylesheet, globalStyles };
		const old = coreState().themeBaseGlobalStyles[ stylesheet ];
		return revision( old, globalStyles, 'global styles', action );
	}
}

async function askForStyleVariations( fresh: ServerState ): Promise< Revision > {
	if ( await hasLoaded( THEME_SELECTORS.styleVariations ) ) {
		const stylesheet = coreState().currentTheme!;
		const path = `/wp/v2/global-styles/themes/${ stylesheet }/variations?context=view`;
		const variations = await ask( fresh, path );
		const action = { type: 'RECEIVE_THEME_GLOBAL_STYLE_VARIATIONS', stylesheet, variations };
		const old = coreState().themeGlobalStyleVariations[ stylesheet ];
		return revision( old, variations, 'style variations', action );
	}
}

async function askForThemeSupports( fresh: ServerState ): Promise< Revision > {
	const [ old ] = storedRecords< Fields >( 'root', 'theme' ).filter(
		( { stylesheet } ) => stylesheet === coreState().currentTheme
	);
	if ( old ) {
		const [ theme ] = await ask< Fields[] >(
			fresh,
			'/wp/v2/themes?context=edit&status=active'
		);
		const action = { type: 'RECEIVE_ITEMS', kind: 'root', name: 'theme', key: 'stylesheet' };
		const label = 'theme supports';
		return revision( old.theme_supports, theme.theme_supports, label, {
			...action,
			items: [ theme ],
		} );
	}
}

export const askForGlobalStyles = ( fresh: ServerState ): Promise< Revision[] > =>
	Promise.all(
		[ askForBaseStyles, askForStyleVariations, askForThemeSupports ].map( ( it ) =>
			it( fresh )
		)
	);

const withCamelCase = ( pattern: Fields ): Fields =>
	Object.fromEntries(
		Object.entries( pattern ).map( ( [ key, value ] ) => [
			key.replace( /_(\w)/g, ( _, letter: string ) => letter.toUpperCase() ),
			value,
		] )
	);

export async function askForPatterns( fresh: ServerState ): Promise< Revision > {
	if ( await hasLoaded( 'getBlockPatterns' ) ) {
		const replies = await ask< Fields[] >( fresh, '/wp/v2/block-patterns/patterns' );
		const old = coreState().blockPatterns;
		// The editor parses and previews a pattern again when it is another object.
		const patterns = replies
			.map( withCamelCase )
			.map( ( pattern ) => old.find( ( it ) => isEqual( it, pattern ) ) ?? pattern );
		return revision( old, patterns, 'patterns', { type: 'RECEIVE_BLOCK_PATTERNS', patterns } );
	}
}

export async function askForPatternCategories( fresh: ServerState ): Promise< Revision > {
	if ( await hasLoaded( 'getBlockPatternCategories' ) ) {
		const categories = await ask( fresh, '/wp/v2/block-patterns/categories' );
		const action = { type: 'RECEIVE_BLOCK_PATTERN_CATEGORIES', categories };
		return revision(
			coreState().blockPatternCategories,
			categories,
			'pattern categories',
			action
		);
	}
}
