/** Runs WordPress's parser and serialiser on one block, with today's block types or earlier ones. */
import { isSameSequence, type Fields } from '../../shared/values';
import { wp, type Block, type BlockType, type RawBlock } from '.';
import { hookTable, readState, withState, type HookHandler } from './internals';

/** The filters that take part in parsing or saving a block. */
export const MARKUP_FILTERS = [
	'blocks.getBlockAttributes',
	'blocks.getBlockDefaultClassName',
	'blocks.getSaveElement',
	'blocks.getSaveContent.extraProps',
];

/** What WordPress consults when it parses or saves a block. */
export interface BlockCode {
	types: Record< string, BlockType | undefined >;
	/** The handlers of each of `MARKUP_FILTERS`. */
	filters: HookHandler[][];
}

const NO_TYPES = {};

export const readBlockCode = (): BlockCode => ( {
	types:
		readState< { blockTypes: BlockCode[ 'types' ] } >( 'core/blocks' )?.blockTypes ?? NO_TYPES,
	filters: MARKUP_FILTERS.map( ( name ) => [
		...( hookTable( 'filters' )?.[ name ]?.handlers ?? [] ),
	] ),
} );

export const hasSameFilters = ( a: BlockCode, b: BlockCode ): boolean =>
	a.filters.every( ( handlers, index ) => isSameSequence( handlers, b.filters[ index ] ) );

/** Runs a function while WordPress has these types and filters. No subscriber hears of it. */
export function withBlockCode< Result >( code: BlockCode, run: () => Result ): Result {
	const table = hookTable( 'filters' )!;
	const hooks = MARKUP_FILTERS.map( ( name ) => ( table[ name ] ??= { handlers: [], runs: 0 } ) );
	const current = hooks.map( ( hook ) => hook.handlers );
	hooks.forEach( ( hook, index ) => ( hook.handlers = code.filters[ index ] ) );
	try {
		return withState( 'core/blocks', { blockTypes: code.types }, run );
	} finally {
		hooks.forEach( ( hook, index ) => ( hook.handlers = current[ index ] ) );
	}
}

export const splitIntoRawBlocks = ( markup: string ): RawBlock[] =>
	wp().blockSerializationDefaultParser!.parse( markup );

/** WordPress's `serializeRawBlock` is of no use here: it drops blank lines, even inside `<pre>`. */
export function markupOf( { blockName, attrs, innerContent, innerBlocks }: RawBlock ): string {
	const children = innerBlocks.values();
	const content = innerContent.map( ( html ) => html ?? markupOf( children.next().value! ) );
	const json = `${ JSON.stringify( attrs ?? {} ).replaceAll( '>', '\\u003e' ) } `;
	const opener = `<!-- wp:${ blockName } ${ json === '{} ' ? '' : json }`;
	const html = content.join( '' );
	return html ? `${ opener }-->${ html }<!-- /wp:${ blockName } -->` : `${ opener }/-->`;
}

export const withInnerBlocks = ( raw: RawBlock, innerBlocks: RawBlock[] ): RawBlock => ( {
	...raw,
	innerBlocks,
	innerContent: [ raw.innerHTML, ...innerBlocks.map( () => null ) ],
} );

type Logger = 'log' | 'info' | 'warn' | 'error' | 'groupCollapsed' | 'groupEnd';

const PARSER_LOGGERS: Logger[] = [ 'info', 'warn', 'error', 'groupCollapsed', 'groupEnd' ];
const ignore = () => {};

export function withoutLoggers< Result >( names: Logger[], run: () => Result ): Result {
	const loggers = names.map( ( name ) => console[ name ] );
	names.forEach( ( name ) => ( console[ name ] = ignore ) );
	try {
		return run();
	} finally {
		names.forEach( ( name, index ) => ( console[ name ] = loggers[ index ] ) );
	}
}

/** The parser logs each invalid or migrated block at length, and has no option for the former. */
export const parseSilently = ( rawBlocks: RawBlock[] ): Block[] =>
	withoutLoggers( PARSER_LOGGERS, () =>
		wp().blocks!.parse( rawBlocks.map( markupOf ).join( '' ) )
	);

/** What saving a block without inner blocks stores. Unlike `serialize`, this lets `save` throw. */
export function serializeOne( name: string, attributes: Fields ): RawBlock {
	const { getBlockType, getSaveContent, serialize } = wp().blocks!;
	const originalContent = getSaveContent( getBlockType( name )!, attributes );
	// For an invalid block, `serialize` takes this content and does not call `save` again.
	const block = { clientId: '', name, attributes, innerBlocks: [], originalContent };
	const [ raw ] = splitIntoRawBlocks( serialize( [ { ...block, isValid: false } ] ) );
	return raw;
}

interface ParsedBlock extends Block {
	__unstableBlockSource?: RawBlock;
}

/** The stored markup of a block that the parser found invalid. WordPress saves it unchanged. */
export const sourceOfInvalid = ( block: ParsedBlock ): RawBlock | undefined =>
	block.isValid ? undefined : block.__unstableBlockSource;

export function markAsValid( block: ParsedBlock ): void {
	Object.assign( block, { isValid: true, validationIssues: [] } );
	delete block.__unstableBlockSource;
}

export function markAsInvalid( block: ParsedBlock, source: RawBlock ): void {
	Object.assign( block, { isValid: false, __unstableBlockSource: source } );
}

/** The editor adds some attributes of its own to blocks, such as `__internalWidgetId`. */
export const isInternalAttribute = ( key: string ): boolean => key.startsWith( '__internal' );

/** Whether this attribute is never meant to be in the block's markup. */
export function isUnsavedAttribute( type: BlockType | undefined, key: string ): boolean {
	const { role, __experimentalRole, source }: Fields = type?.attributes?.[ key ] ?? {};
	return (
		isInternalAttribute( key ) ||
		( role ?? __experimentalRole ) === 'local' ||
		source === 'meta'
	);
}
