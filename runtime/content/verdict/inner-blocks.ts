/** Validation ignores inner blocks, so a block that has no place for them is valid, and drops them. */
import type { Fields } from '../../shared/values';
import { wp, type Block, type RawBlock } from '../../platform/wordpress';
import { markAsInvalid, parseSilently } from '../../platform/wordpress/markup';
import type { Parsed } from './parse';

export const MARK = 'wp-block-refresh/inner-block';

/** WordPress saves an invalid block as its source, so this one costs nothing, and is easy to find. */
export function markerFor( block: Partial< Block > ): Block {
	const marker = { clientId: '', name: MARK, attributes: {}, innerBlocks: [], ...block };
	const source = { attrs: {}, innerHTML: '', innerContent: [], innerBlocks: [] };
	markAsInvalid( marker, { ...source, blockName: MARK } );
	return marker;
}

/** Whether saving a block with these attributes stores the inner blocks too. */
export function hasPlaceFor( name: string, attributes: Fields, children: Block[] ): boolean {
	const block = { clientId: '', name, attributes, innerBlocks: children.map( markerFor ) };
	return wp()
		.blocks!.serialize( [ { ...block, isValid: true } ] )
		.includes( MARK );
}

export function savesInnerBlocks( raw: RawBlock, { attributes, innerBlocks }: Parsed ): boolean {
	const name = raw.blockName!;
	// The Custom HTML block saves the markup that it was given, and not through `save`.
	if ( name === 'core/html' || hasPlaceFor( name, attributes, [ markerFor( {} ) ] ) ) {
		return true;
	}
	// A `save` may look at the inner blocks, which makes it worth parsing them.
	try {
		return hasPlaceFor( name, attributes, innerBlocks ?? parseSilently( raw.innerBlocks ) );
	} catch {
		return false;
	}
}

const hasMigratedChildren = ( { kind, innerBlocks }: Parsed ) => kind === 'migrated' && innerBlocks;

/** The names of the inner blocks that the editor would show. */
export const childrenOf = ( raw: RawBlock, parsed: Parsed ): string[] =>
	hasMigratedChildren( parsed )
		? parsed.innerBlocks!.map( ( it ) => it.name )
		: raw.innerBlocks.map( ( it ) => it.blockName! );

/** The stored inner blocks that are nowhere among those that a `migrate` returned. */
export function leftOutBy( parsed: Parsed, raw: RawBlock ): RawBlock[] {
	if ( ! hasMigratedChildren( parsed ) ) {
		return [];
	}
	const counts = new Map< string, number >();
	const add = ( key: string, step: number ) => {
		counts.set( key, ( counts.get( key ) ?? 0 ) + step );
		return counts.get( key )!;
	};
	// A parsed block keeps its first markup, and one that `migrate` has made has none.
	( function visit( blocks: Block[] ) {
		for ( const { name, originalContent, innerBlocks } of blocks ) {
			add( `${ name } ${ originalContent }`, 1 );
			visit( innerBlocks ?? [] );
		}
	} )( parsed.innerBlocks! );
	return raw.innerBlocks.filter(
		( it ) => add( `${ it.blockName } ${ it.innerHTML.trim() }`, -1 ) < 0
	);
}
