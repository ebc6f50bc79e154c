/**
 * Writes blocks down for a reload while today's code would drop something of them. The markup then
 * holds all that they were stored or edited with, whichever code the next page loads.
 */
import { read, type Reading } from '../../content/verdict';
import { wp, type Block, type RawBlock } from '../../platform/wordpress';
import { serializeForSaving } from '../../platform/wordpress/internals';
import { isUnsavedAttribute, markupOf, splitIntoRawBlocks } from '../../platform/wordpress/markup';
import { filterFields } from '../../content/verdict/attribute-values';
import { inFormat, knownFormats } from './block-format';
import { schemasOf, type BlockSource } from './block-source';
import { sourceOf } from './instances';
import { isStandIn, originOf } from './origins';

function findSource( block: Block ): BlockSource | undefined {
	const origin = block.isValid && ! isStandIn( block ) && originOf( block );
	return origin ? sourceOf( block, origin ) : undefined;
}

export const areEdited = ( blocks: Block[] ): boolean =>
	blocks.some( ( it ) => findSource( it )?.edits.length || areEdited( it.innerBlocks ) );

/** The stored markup with each edit on top. An edit leaves the attributes that its format lacks. */
const withEditsWritten = ( { name, markup, format, edits }: BlockSource ): RawBlock =>
	edits.reduce( ( raw, { values, saved } ) => {
		const isUnknown = ( key: string ) =>
			! saved || ! ( key in schemasOf( name, saved.format ) );
		const isSaved = ( key: string ) => ! isUnsavedAttribute( format.types[ name ], key );
		const written = saved ? saved.after.attrs : filterFields( values, isSaved );
		const attrs = { ...filterFields( raw.attrs ?? {}, isUnknown ), ...written };
		return { ...( saved?.after ?? raw ), attrs };
	}, markup );

function writeWhole( source: BlockSource, children: Block[] ): string {
	const raw = withEditsWritten( source );
	const innerBlocks = splitIntoRawBlocks( wp().blocks!.serialize( children ) ).filter(
		( it ) => it.blockName
	);
	// The inner blocks go where they were stored: before the markup that followed them.
	const html = raw.innerHTML.trim();
	const closing = source.markup.innerContent.at( -1 )?.trim() ?? '';
	const end = html.length - ( html.endsWith( closing ) ? closing.length : 0 );
	const innerContent = [
		html.slice( 0, end ),
		...innerBlocks.map( () => null ),
		html.slice( end ),
	];
	return markupOf( { ...raw, innerBlocks, innerContent } );
}

function keep( block: Block, names: string[] ): Block {
	const innerBlocks = block.innerBlocks.map( ( it ) => keep( it, names ) );
	const source = names.includes( block.name ) && findSource( block );
	if ( ! source ) {
		return { ...block, innerBlocks };
	}
	// WordPress saves the block that stands in for an unknown type as exactly the markup that it holds.
	const name = wp().blocks!.getUnregisteredTypeHandlerName()!;
	const attributes = { originalContent: writeWhole( source, innerBlocks ) };
	return { clientId: block.clientId, name, attributes, innerBlocks: [], isValid: true };
}

export const keepAll = ( blocks: Block[], names: string[] ): string =>
	serializeForSaving( blocks.map( ( it ) => keep( it, names ) ) );

export const readInEachFormat = ( raw: RawBlock ): Reading[] =>
	knownFormats( raw.blockName! ).map( ( format ) => inFormat( format, () => read( raw ) ) );
