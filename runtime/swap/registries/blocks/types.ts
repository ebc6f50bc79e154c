import { watchSaveOf } from '../../editor/block-format';
import { carryState } from '../../../platform/react/fast-refresh';
import { patchState, readState } from '../../../platform/wordpress/internals';
import { nameIn, targetByName, type Api, type Registry } from '../registry';
import { isEqual, type Fields } from '../../../shared/values';
import { wp, type BlockType } from '../../../platform/wordpress';
import { BLOCK_TYPE_FILTER } from '../hook-runs';
import { filters } from '../hooks';
import { readRoles, rolesOf } from './roles';

const STORE = 'core/blocks';

type State = {
	blockTypes: Record< string, BlockType >;
	bootstrappedBlockTypes: Record< string, Fields | undefined >;
	unprocessedBlockTypes: Record< string, Fields | undefined >;
};

/** What WordPress derived a block type from. It forgets this when the type is removed. */
interface Origin {
	definition: Fields | undefined;
	settings: Fields | undefined;
	/** The handlers of `blocks.registerBlockType` that it went through. */
	filteredBy: unknown[];
}

const originByType = new WeakMap< BlockType, Origin >();
/** What the server sent, which a script's registration overwrites and its removal deletes. */
const serverDefinitions = new Map< string, Fields | undefined >();
/** Types that were put in since the last commit, and may have missed a filter. */
const unsettledNames = new Set< string >();
let hasNewDefinition = false;

const state = () => readState< State >( STORE )!;
const currentFilters = () => filters.read( BLOCK_TYPE_FILTER );

export function getServerDefinition( name: string ): Fields | undefined {
	if ( ! serverDefinitions.has( name ) ) {
		serverDefinitions.set(
			name,
			readState< State >( STORE )?.bootstrappedBlockTypes?.[ name ]
		);
	}
	return serverDefinitions.get( name );
}

export function setServerDefinition( name: string, definition: Fields | undefined ): void {
	serverDefinitions.set( name, definition );
	const type = readState< State >( STORE )?.blockTypes[ name ];
	if ( type && definition ) {
		// The type is still registered, so its module is not part of this update. `settle` has
		// WordPress derive it again.
		originByType.get( type )!.definition = definition;
		hasNewDefinition = true;
	}
	if ( readState( STORE ) && ( definition || ! type ) ) {
		patchState( STORE, {
			bootstrappedBlockTypes: { ...state().bootstrappedBlockTypes, [ name ]: definition },
		} );
	}
}

function read(): BlockType[] {
	const { blockTypes: types, bootstrappedBlockTypes, unprocessedBlockTypes } = state();
	readRoles();
	const filteredBy = currentFilters();
	return Object.entries( types ).map( ( [ name, type ] ) => {
		if ( ! originByType.has( type ) ) {
			const definition = bootstrappedBlockTypes[ name ];
			originByType.set( type, {
				definition,
				settings: unprocessedBlockTypes[ name ],
				filteredBy,
			} );
		}
		return type;
	} );
}

function write( _: string, types: BlockType[] ): void {
	readRoles();
	const previous = state();
	const next: State = {
		...previous,
		blockTypes: Object.fromEntries( types.map( ( type ) => [ type.name, type ] ) ),
		bootstrappedBlockTypes: { ...previous.bootstrappedBlockTypes },
		unprocessedBlockTypes: { ...previous.unprocessedBlockTypes },
	};
	for ( const name of Object.keys( previous.blockTypes ) ) {
		if ( ! next.blockTypes[ name ] ) {
			next.bootstrappedBlockTypes[ name ] = serverDefinitions.get( name );
			delete next.unprocessedBlockTypes[ name ];
		}
	}
	for ( const type of types.filter( ( it ) => it !== previous.blockTypes[ it.name ] ) ) {
		const { definition, settings } = originByType.get( type )!;
		next.bootstrappedBlockTypes[ type.name ] = definition;
		next.unprocessedBlockTypes[ type.name ] = settings;
		unsettledNames.add( type.name );
	}
	patchState( STORE, { ...next, ...rolesOf( next.blockTypes ) } );
}

function hasMissedFilter( name: string ): boolean {
	const type = state().blockTypes[ name ];
	const filteredBy = originByType.get( type )?.filteredBy;
	const handlers = currentFilters();
	return (
		!! filteredBy &&
		( filteredBy.length !== handlers.length ||
			handlers.some(
				( it, i ) => ! filters.isEquivalent!( it, filteredBy[ i ] as typeof it )
			) )
	);
}

export const blockTypes: Registry< BlockType > = {
	title: 'blocks',
	label: ( { name } ) => `block ${ name }`,
	onDuplicate: () => 'refuse',
	isMounted: true,
	revision() {
		const root = readState< Partial< State > >( STORE );
		return root?.bootstrappedBlockTypes && root.unprocessedBlockTypes && root;
	},
	scopes: () => [ '' ],
	read,
	write,
	nameOf: ( { name } ) => name,
	isEquivalent( a, b ) {
		const [ first, second ] = [ originByType.get( a )!, originByType.get( b )! ];
		return (
			isEqual( first.definition, second.definition ) &&
			isEqual( first.settings, second.settings )
		);
	},
	isDerived: ( a, b ) => originByType.get( a )!.settings === originByType.get( b )!.settings,

	// The editor applies these filters to every type as it starts, so their timing does not count.
	settle( differsIn ) {
		const isStale =
			blockTypes.revision() !== undefined &&
			( hasNewDefinition ||
				differsIn( filters, BLOCK_TYPE_FILTER ) ||
				[ ...unsettledNames ].some( hasMissedFilter ) );
		hasNewDefinition = false;
		unsettledNames.clear();
		if ( isStale ) {
			wp().data!.dispatch( STORE )!.reapplyBlockTypeFilters();
		}
		return isStale;
	},

	commit( difference ) {
		const types = read();
		for ( const { before, after } of difference.replaced ) {
			carryState( 'edit', before, after, types );
		}
	},
};

export const blockTypeApis: Record< string, Api > = {
	registerBlockType: {
		targets: targetByName( blockTypes, 'add' ),
		prepare( args, isUpdate ) {
			const name = nameIn( args[ 0 ] );
			getServerDefinition( name );
			watchSaveOf( name );
			if ( isUpdate ) {
				unsettledNames.add( name );
			}
			return args;
		},
	},
	unregisterBlockType: { targets: targetByName( blockTypes, 'remove' ) },
};
