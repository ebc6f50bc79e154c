/**
 * What the runtime needs of WordPress beyond its documented API. `contributing/workarounds.md` says why each
 * is needed. A package that the page has not loaded is not checked, since nothing will use it.
 */
import type { Fields } from '../../shared/values';
import { wp } from '.';
import { canBypassPreloading, THEME_SELECTORS } from './core-data';
import { dataStores, DIRTY_RECORDS, hookTable, readState } from './internals';

interface StoreNeeds {
	/** Keys of the store's raw state. */
	state: string[];
	selectors?: string[];
	actions?: string[];
}

const NEEDS_BY_STORE: Record< string, StoreNeeds > = {
	'core/blocks': {
		state: [
			'blockTypes',
			'bootstrappedBlockTypes',
			'unprocessedBlockTypes',
			'blockStyles',
			'blockVariations',
			'blockBindingsSources',
			'categories',
			'collections',
			'defaultBlockName',
			'freeformFallbackBlockName',
			'unregisteredFallbackBlockName',
			'groupingBlockName',
		],
		actions: [ 'reapplyBlockTypeFilters' ],
	},
	'core/rich-text': { state: [ 'formatTypes' ] },
	'core/block-editor': {
		state: [ 'selection', 'initialPosition', 'blocks' ],
	},
	'core/editor': { state: [ 'postSavingLock' ] },
	core: {
		state: [
			'entities',
			'currentTheme',
			'currentGlobalStylesId',
			'blockPatterns',
			'blockPatternCategories',
			'themeBaseGlobalStyles',
			'themeGlobalStyleVariations',
		],
		selectors: [ DIRTY_RECORDS, ...Object.values( THEME_SELECTORS ) ],
	},
};

const lacking = ( holder: object, names: string[] = [] ) =>
	names.filter( ( name ) => ! ( name in holder ) );

function findMissingInStore( name: string, { state, selectors, actions }: StoreNeeds ): string[] {
	const store = dataStores()![ name ];
	if ( ! store ) {
		return [];
	}
	const root = readState( name );
	const parts = [
		...( root ? lacking( root, state ).map( ( key ) => `state.${ key }` ) : [ 'the state' ] ),
		...lacking( store.getSelectors(), selectors ).map( ( it ) => `the selector ${ it }` ),
		...lacking( store.getActions(), actions ).map( ( it ) => `the action ${ it }` ),
	];
	return parts.map( ( part ) => `${ part } of the store ${ name }` );
}

/** Names each thing that the runtime needs and that this page's WordPress does not have. */
export function findMissingInternals(): string[] {
	const { apiFetch, data, hooks, blocks, serverSideRender } = wp() as Fields;
	const isMissing = {
		'the stores of wp.data': data && ! dataStores(),
		'wp.hooks.actions': hooks && ! hookTable( 'actions' ),
		'wp.hooks.filters': hooks && ! hookTable( 'filters' ),
		'wp.blocks.__unstableSerializeAndClean':
			blocks && ! ( blocks as Fields ).__unstableSerializeAndClean,
		'a way past the preloaded responses of wp.apiFetch': apiFetch && ! canBypassPreloading(),
		'the component wp.serverSideRender':
			serverSideRender && typeof serverSideRender !== 'function',
	};
	const stores = dataStores() ? Object.entries( NEEDS_BY_STORE ) : [];
	return [
		...Object.entries( isMissing ).flatMap( ( [ name, is ] ) => ( is ? name : [] ) ),
		...stores.flatMap( ( [ name, needs ] ) => findMissingInStore( name, needs ) ),
	];
}
