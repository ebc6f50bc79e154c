/**
 * Notes on each block where it came from, as soon as it appears.
 *
 * The note is a property with a symbol for a key. WordPress copies it along whenever it edits, clones
 * or moves a block, and keeps it in the undo history, but never serialises or compares it.
 */
import type { Fields } from '../../shared/values';
import { wp, type Block, type RawBlock } from '../../platform/wordpress';
import {
	isInternalAttribute,
	sourceOfInvalid,
	splitIntoRawBlocks,
} from '../../platform/wordpress/markup';
import { readStoredMarkup, readUnstoredMarkup } from '../../platform/wordpress/record-content';
import {
	filterFields,
	isEquivalentValue,
	isSameValue,
} from '../../content/verdict/attribute-values';
import { inFormat, keepFormat, knownFormats, type BlockFormat } from './block-format';
import { parseIn, tryToSaveIn, validAttributesIn } from './block-markup';
import { attributesIn, type BlockSource } from './block-source';

export interface Origin {
	source: BlockSource;
	/** The format that the block's attributes are in. */
	format: BlockFormat;
	/** What the source gave in that format. Whatever differs in the block is a newer edit. */
	attributes: Fields;
	/** WordPress changes this when the user edits the block as HTML, which starts a new source. */
	originalContent: string | undefined;
}

const ORIGIN = Symbol( 'wp-block-refresh/origin' );

/** Finding an origin takes parsing, and most blocks never need one, so the note is a function. */
type NotedBlock = Block & { [ ORIGIN ]?: () => Origin | undefined };

/** One post's or pattern's markup. */
interface Document {
	isStored: boolean;
	blocks(): RawBlock[];
}

/** Some sibling blocks, the documents that they may be the whole of, and a block's place in them. */
interface Place {
	names: string;
	documents: Document[];
	path: number[];
}

let documentByMarkup = new Map< string, Document >();

function once< Result >( compute: () => Result ): () => Result {
	let result: Result;
	let pending: typeof compute | undefined = compute;
	return () => {
		if ( pending ) {
			result = pending();
			pending = undefined;
		}
		return result;
	};
}

export const isStandIn = ( { name }: Block ): boolean =>
	name === wp().blocks!.getUnregisteredTypeHandlerName();

/** For the block that WordPress shows in place of an unknown type, that type. */
export const typeNameOf = ( block: Block ): string =>
	isStandIn( block ) ? String( block.attributes.originalName ) : block.name;

// Text between blocks becomes a block only if it is not blank, so it is left out on both sides.
const isFreeform = ( name: string | null ) =>
	! name || name === 'core/freeform' || name === wp().blocks!.getFreeformContentHandlerName();
const delimited = ( raws: RawBlock[] ) => raws.filter( ( it ) => ! isFreeform( it.blockName ) );
const hasType = ( block: Block ) =>
	! isFreeform( block.name ) && ( ! isStandIn( block ) || !! block.attributes.originalName );

const documentOf = ( markup: string, isStored: boolean ): Document => ( {
	isStored,
	blocks: once( () => delimited( splitIntoRawBlocks( markup ) ) ),
} );

function loadedDocuments(): Document[] {
	const known = documentByMarkup;
	documentByMarkup = new Map();
	const add = ( isStored: boolean ) => ( markup: string ) => {
		const document = known.get( markup );
		const isKnown = document?.isStored === isStored;
		documentByMarkup.set( markup, isKnown ? document : documentOf( markup, isStored ) );
	};
	readUnstoredMarkup().forEach( add( false ) );
	readStoredMarkup().forEach( add( true ) );
	return [ ...documentByMarkup.values() ];
}

/** The markup that stands at this place, in each document that has the same top-level blocks. */
function findMarkup( name: string, { names, documents, path }: Place ) {
	return documents.flatMap( ( { blocks, isStored } ) => {
		const [ first, ...rest ] = path;
		const markup = rest.reduce< RawBlock | undefined >(
			( parent, index ) => parent && delimited( parent.innerBlocks )[ index ],
			blocks()[ first ]
		);
		const isMatch =
			markup?.blockName === name &&
			blocks()
				.map( ( it ) => it.blockName )
				.join() === names;
		return isMatch ? [ { markup, isStored } ] : [];
	} );
}

function originFrom( block: Block, source: Omit< BlockSource, 'edits' | 'name' > ): Origin {
	const { format, markup } = source;
	const whole = { ...source, name: typeNameOf( block ), edits: [] };
	const isUsable = block.isValid !== false && ! isStandIn( block );
	const attributes = isUsable ? attributesIn( format, whole ) : block.attributes;
	const lastValidIn = isUsable && validAttributesIn( format, markup ) ? format : undefined;
	const { originalContent } = block;
	return { source: { ...whole, lastValidIn }, format, attributes, originalContent };
}

/** The block's markup among the loaded documents, and the format in which that gives this block. */
function findParsedOrigin( block: Block, place: Place ): Origin | undefined {
	const candidates = findMarkup( block.name, place ).filter(
		( { markup } ) => markup.innerHTML.trim() === block.originalContent
	);
	for ( const format of candidates.length ? knownFormats( block.name ) : [] ) {
		const saved = ( attributes: Fields ) =>
			filterFields( attributes, ( key ) => ! isInternalAttribute( key ) );
		const match = candidates.find( ( { markup } ) => {
			const parsed = parseIn( format, markup ).block;
			return (
				parsed?.isValid === block.isValid &&
				isSameValue( parsed?.attributes, saved( block.attributes ) )
			);
		} );
		if ( match ) {
			return originFrom( block, { ...match, format } );
		}
	}
	return undefined;
}

/** The editor caches parsed blocks, so one that appears now may be in an earlier format. */
function guessFormat( { name, attributes }: Block, seenIn: BlockFormat ): BlockFormat | undefined {
	const earlier = knownFormats( name ).filter( ( it ) => it.generation < seenIn.generation );
	const formats = [ seenIn, ...earlier ].filter( ( it ) => it.types[ name ] );
	const countKnownKeys = ( { types }: BlockFormat ) =>
		Object.keys( attributes ).filter( ( key ) => types[ name ]!.attributes?.[ key ] ).length;
	return formats.sort( ( a, b ) => countKnownKeys( b ) - countKnownKeys( a ) )[ 0 ];
}

/** For a block whose stored markup is not at hand, what saving it would store. */
export function deriveOrigin( block: Block, seenIn: BlockFormat ): Origin | undefined {
	if ( isStandIn( block ) ) {
		const [ markup ] = splitIntoRawBlocks( String( block.attributes.originalContent ) );
		return markup && originFrom( block, { markup, format: seenIn, isStored: true } );
	}
	const format = guessFormat( block, seenIn );
	if ( ! format ) {
		return undefined;
	}
	const own = { ...block, innerBlocks: [] };
	// For an invalid block, and one whose `save` throws, WordPress stores the markup that it had.
	const markup =
		sourceOfInvalid( block ) ??
		( block.isValid === false
			? undefined
			: tryToSaveIn( format, block.name, own.attributes ) ) ??
		splitIntoRawBlocks( inFormat( format, () => wp().blocks!.serialize( [ own ] ) ) )[ 0 ];
	return originFrom( block, { markup, format, isStored: block.isValid === false } );
}

function forEachPlace(
	blocks: Block[],
	documents: Document[],
	visit: ( block: NotedBlock, place: Place ) => void
): void {
	const names = blocks.filter( hasType ).map( typeNameOf ).join();
	const walk = ( siblings: Block[], parentPath: number[] ) =>
		siblings.filter( hasType ).forEach( ( block, index ) => {
			const path = [ ...parentPath, index ];
			visit( block, { names, documents, path } );
			walk( block.innerBlocks, path );
		} );
	walk( blocks, [] );
}

/** Gives a note to each block of this tree that has none. */
export function noteNewBlocks( blocks: NotedBlock[] ): void {
	const newBlocks = blocks.filter( ( block ) => ! block[ ORIGIN ] && hasType( block ) );
	if ( newBlocks.length ) {
		const format = keepFormat();
		forEachPlace( newBlocks, loadedDocuments(), ( block, place ) => {
			const asSeen = { ...block };
			block[ ORIGIN ] ??= once(
				() => findParsedOrigin( asSeen, place ) ?? deriveOrigin( asSeen, format )
			);
		} );
	}
	blocks.forEach( ( block ) => noteNewBlocks( block.innerBlocks ) );
}

/** Makes markup that has just been stored the source of each block that it holds in full. */
export function noteStoredMarkup( blocks: Block[], stored: string[] ): void {
	const format = keepFormat();
	const documents = stored.map( ( markup ) => documentOf( markup, true ) );
	const findSavedOrigin = ( block: Block, place: Place ) => {
		const match = findMarkup( block.name, place ).find( ( { markup } ) => {
			const parsed = validAttributesIn( format, markup );
			const keys = Object.keys( format.types[ block.name ]?.attributes ?? {} );
			return (
				parsed &&
				keys.every( ( key ) => isEquivalentValue( parsed[ key ], block.attributes[ key ] ) )
			);
		} );
		if ( ! match ) {
			return undefined;
		}
		const origin = originFrom( block, { ...match, format } );
		// Attributes that have left the schema went with this save, and are no unsaved edits.
		const left = filterFields(
			block.attributes,
			( key ) =>
				! format.types[ block.name ]!.attributes?.[ key ] && ! isInternalAttribute( key )
		);
		return { ...origin, attributes: { ...left, ...origin.attributes } };
	};
	forEachPlace( blocks, documents, ( block, place ) => {
		const [ asSaved, earlier ] = [ { ...block }, block[ ORIGIN ] ];
		if ( block.isValid && ! isStandIn( block ) ) {
			block[ ORIGIN ] = once( () => findSavedOrigin( asSaved, place ) ?? earlier?.() );
		}
	} );
}

export const originOf = ( block: NotedBlock ): Origin | undefined => block[ ORIGIN ]?.();

export function setOrigin( block: NotedBlock, origin: Origin ): void {
	block[ ORIGIN ] = () => origin;
}
