/**
 * Judges one stored block: is anything lost? `read` runs under the old code and `judge` under the new,
 * which may be in another page load. Both use the block types and filters that are registered then.
 */
import type { Fields } from '../../shared/values';
import { wp, type RawBlock } from '../../platform/wordpress';
import { filterFields, isSameValue } from './attribute-values';
import type { Loss } from './loss';
import { findLosses } from './losses';
import { diffMarkup } from './markup-diff';
import { applicableOverrides } from './overrides';
import { parse, quietly, save, textOf, typeOf, type Parsed } from './parse';
import { readBlock, type Reading } from './reading';
import type { StoredBlock } from './stored-blocks';

export { describeLoss, type Loss } from './loss';
export { overriddenBlocks } from './overrides';
export type { Reading } from './reading';
export { blocksIn, keyOf, MAX_DEPTH, type StoredBlock } from './stored-blocks';

export interface Verdict {
	/** A block is `migrated` if a deprecation reads it, and `lost` if it is readable but has losses. */
	kind: Parsed[ 'kind' ] | 'lost';
	losses: Loss[];
	/** A deprecation reads it, and saving would store other markup. Visitors get the old until then. */
	isOutdated: boolean;
	/** The attributes that only a migration supplies. `render.php` gets the stored ones. */
	missedByPhp: string[];
}

/** Gives the attributes with which an invalid block stays in use, as it does in the open post. */
type Salvage = ( raw: RawBlock ) => Fields;

const plain = ( kind: Verdict[ 'kind' ] ): Verdict => ( {
	kind,
	losses: [],
	isOutdated: false,
	missedByPhp: [],
} );

const idOf = ( loss: Loss ) => JSON.stringify( loss );

function judgeOverrides( raw: StoredBlock, reading?: Reading ): Verdict {
	const kept = applicableOverrides( raw );
	// If the type is gone, the pattern's own block says so.
	const lost = filterFields(
		reading?.overrides ?? {},
		( key ) => typeOf( raw ) && ! ( key in kept )
	);
	const losses = Object.entries( lost ).map( ( [ attribute, value ] ): Loss => ( {
		what: 'override',
		attribute,
		value,
	} ) );
	return { ...plain( losses.length ? 'lost' : 'valid' ), losses };
}

function judgeBlock( raw: RawBlock, reading?: Reading, salvage?: Salvage ): Verdict {
	const usable = ( markup: RawBlock, parsed: Parsed ): Parsed | undefined =>
		parsed.kind === 'invalid'
			? salvage && { ...parsed, attributes: salvage( markup ) }
			: parsed;
	const first = parse( raw );
	const parsed = typeOf( raw ) && usable( raw, first );
	if ( ! parsed ) {
		return plain( first.kind );
	}
	const { kind, attributes } = parsed;
	const saved = kind === 'valid' ? undefined : save( raw, attributes );
	// Only a `migrate` can move something into the inner blocks, or out of them.
	const isWhole = typeOf( raw )!.deprecated?.some( ( it ) => it.migrate );
	const open = ( markup: RawBlock ) => usable( markup, parse( markup, isWhole ) );
	const losses = reading?.values
		? findLosses( { raw, reading, parsed, saved, open } ).filter(
				( it ) => ! reading.lostAlready?.includes( idOf( it ) )
			)
		: [];
	const written = ( kind === 'migrated' && saved?.attrs ) || {};
	return {
		kind: losses.length && kind !== 'invalid' ? 'lost' : kind,
		losses,
		isOutdated: kind === 'migrated' && textOf( saved ) !== textOf( raw ),
		missedByPhp: Object.keys( written ).filter(
			( key ) => ! isSameValue( written[ key ], raw.attrs?.[ key ] )
		),
	};
}

/** Call this while the new code is registered. With no reading, it finds no losses. */
export function judge( raw: StoredBlock, reading?: Reading, salvage?: Salvage ): Verdict {
	try {
		return quietly( () =>
			raw.overrides ? judgeOverrides( raw, reading ) : judgeBlock( raw, reading, salvage )
		);
	} catch {
		// A selector or a filter has thrown for what the block saves, which the next load would too.
		return plain( 'invalid' );
	}
}

/** Call this while the old code is registered. */
export function read( raw: StoredBlock ): Reading {
	const reading = quietly( () => readBlock( raw ) );
	const { losses } = reading.kind === 'migrated' ? judge( raw, reading ) : plain( 'valid' );
	return losses.length ? { ...reading, lostAlready: losses.map( idOf ) } : reading;
}

/** Lines that show why a block is invalid. */
export function explainInvalid( raw: RawBlock ): string[] {
	try {
		return quietly( () => {
			const parsed = parse( raw );
			if ( 'error' in parsed ) {
				throw parsed.error;
			}
			const written = wp().blocks!.getSaveContent( typeOf( raw )!, parsed.attributes );
			return diffMarkup( raw.innerHTML, written );
		} );
	} catch ( error ) {
		return [ `Reading it throws ${ String( error ).split( '\n' )[ 0 ] }` ];
	}
}
