/** Makes the blocks that are already in the editor what parsing them again would make them. */
import { patchState, pauseStores, quietly, readState } from '../wordpress/internals';
import type { Difference, Pair } from '../shared/difference';
import { isEqual, type Fields } from '../shared/values';
import { wp, type Block, type BlockType } from '../wordpress';

const STORE = 'core/block-editor';

// Undo brings back blocks from before an update, so these two stay in force.
const removedTypes = new Map< string, BlockType >();
const typesWithNewAttributes = new Set< string >();
/** Blocks that stand in for one of a removed type, and still hold its attributes and children. */
const standIns = new Set< string >();
let isWatching = false;
let isMending = false;

const editor = () => wp().data!.select( STORE )!;

function setAttributes( name: string, pick: ( attributes: Fields ) => [ string, unknown ][] ) {
	for ( const clientId of editor().getBlocksByName( name ) ) {
		const entries = pick( editor().getBlockAttributes( clientId ) );
		if ( entries.length ) {
			quietly().updateBlock( clientId, { attributes: Object.fromEntries( entries ) } );
		}
	}
}

/** A value that equals the default is not saved, so it follows the default. */
function followDefaults( { before, after }: Pair< BlockType > ): void {
	const oldDefault = ( key: string ) => before.attributes?.[ key ]?.default;
	const changed = Object.entries( after.attributes ?? {} ).filter(
		( [ key, schema ] ) => ! isEqual( schema?.default, oldDefault( key ) )
	);
	if ( changed.length ) {
		typesWithNewAttributes.add( after.name );
		setAttributes( after.name, ( values ) =>
			changed
				.filter(
					( [ key, { source } ] ) =>
						values[ key ] === undefined ||
						( ! source && isEqual( values[ key ], oldDefault( key ) ) )
				)
				.map( ( [ key, schema ] ) => [ key, schema.default ] )
		);
	}
}

function addMissingDefaults( name: string ): void {
	const schemas = Object.entries( wp().blocks!.getBlockType( name )?.attributes ?? {} );
	setAttributes( name, ( values ) =>
		schemas
			.filter( ( [ key, schema ] ) => schema?.default !== undefined && ! ( key in values ) )
			.map( ( [ key, schema ] ) => [ key, schema.default ] )
	);
}

function serializeWithRemovedTypes( block: Block ): string {
	const { blockTypes } = readState< { blockTypes: Fields } >( 'core/blocks' )!;
	patchState( 'core/blocks', {
		blockTypes: { ...Object.fromEntries( removedTypes ), ...blockTypes },
	} );
	try {
		return wp().blocks!.serialize( [ block ] );
	} finally {
		patchState( 'core/blocks', { blockTypes } );
	}
}

/** WordPress would save a block without a type as nothing. Its "missing" block keeps the markup. */
function standInFor( originalName: string, handlerName: string ): void {
	for ( const clientId of editor().getBlocksByName( originalName ) ) {
		const resume = pauseStores();
		try {
			const originalContent = serializeWithRemovedTypes( editor().getBlock( clientId ) );
			const originalUndelimitedContent = originalContent.replace(
				/<!-- \/?wp:.*?-->\n?/g,
				''
			);
			standIns.add( clientId );
			quietly().updateBlock( clientId, {
				name: handlerName,
				attributes: { originalName, originalContent, originalUndelimitedContent },
			} );
		} finally {
			resume();
		}
	}
}

function revive( name: string, handlerName: string ): void {
	for ( const clientId of editor().getBlocksByName( handlerName ) ) {
		const { originalName, originalContent } = editor().getBlockAttributes( clientId );
		if ( originalName !== name ) {
			continue;
		}
		if ( standIns.delete( clientId ) ) {
			quietly().updateBlock( clientId, { name } );
			typesWithNewAttributes.add( name );
		} else {
			const [ { innerBlocks, ...block } ] = wp().blocks!.parse( String( originalContent ) );
			quietly().updateBlock( clientId, { ...block, clientId } );
			quietly().replaceInnerBlocks( clientId, innerBlocks, false );
		}
	}
}

function mendBlocks(): void {
	// The actions below call this subscriber again. An action from that nested call would take the
	// "no undo step" flag that `quietly` has set for the next one.
	if ( isMending ) {
		return;
	}
	isMending = true;
	try {
		const handlerName = wp().blocks!.getUnregisteredTypeHandlerName();
		if ( handlerName ) {
			removedTypes.forEach( ( _, name ) => standInFor( name, handlerName ) );
		}
		typesWithNewAttributes.forEach( addMissingDefaults );
	} finally {
		isMending = false;
	}
}

export function updateInstances( { added, removed, replaced }: Difference< BlockType > ): void {
	if ( ! wp().data?.select( STORE ) ) {
		return;
	}
	const handlerName = wp().blocks!.getUnregisteredTypeHandlerName();
	removed.forEach( ( type ) => removedTypes.set( type.name, type ) );
	for ( const { name } of added ) {
		removedTypes.delete( name );
		if ( handlerName ) {
			revive( name, handlerName );
		}
	}
	replaced.forEach( followDefaults );
	mendBlocks();

	if ( ! isWatching && ( removedTypes.size || typesWithNewAttributes.size ) ) {
		isWatching = true;
		wp().data!.subscribe( mendBlocks, STORE );
	}
}
