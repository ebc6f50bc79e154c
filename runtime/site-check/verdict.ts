/** Asks WordPress's parser what it makes of one stored block. */
import { inFormat, type BlockFormat } from '../editor/block-format';
import { mapValues } from '../shared/values';
import { wp, type AnyFunction, type Block, type BlockType, type RawBlock } from '../wordpress';
import { parseSilently, withInnerBlocks, withoutLoggers } from '../wordpress/markup';
import { diffMarkup } from '../verdict/markup-diff';

/** A block is `migrated` if a deprecation reads it, and `missing` if its type is not registered. */
export type Verdict = 'valid' | 'migrated' | 'invalid' | 'missing';

const watchedFormats = new WeakMap< BlockFormat, BlockFormat >();
/** The attributes that a deprecation has given to a block. */
const migrations = new WeakSet< object >();

const watchVersion = ( version: Partial< BlockType > ) => ( {
	...version,
	migrate( attributes: object, innerBlocks: Block[] ) {
		const migrate = version.migrate as AnyFunction | undefined;
		const result = migrate ? migrate( attributes, innerBlocks ) : attributes;
		migrations.add( Object( [ result ].flat()[ 0 ] ) );
		return result;
	},
} );

/** The parser does not say that it used a deprecation, but it calls the `migrate` of the one that matches. */
function watchMigrations( format: BlockFormat ): BlockFormat {
	if ( ! watchedFormats.has( format ) ) {
		const types = mapValues(
			format.types,
			( type ) => type && { ...type, deprecated: type.deprecated?.map( watchVersion ) }
		);
		watchedFormats.set( format, { ...format, types } );
	}
	return watchedFormats.get( format )!;
}

/** A `console.log` in the project's `save` would print a line for every block of the site. */
const quietlyIn = < Result >( format: BlockFormat, run: () => Result ): Result =>
	withoutLoggers( [ 'log' ], () => inFormat( watchMigrations( format ), run ) );

const parse = ( raw: RawBlock, format: BlockFormat ): Block | undefined =>
	quietlyIn( format, () => parseSilently( [ raw ] ) )[ 0 ];

function judgeOnce( raw: RawBlock, format: BlockFormat ): Verdict | undefined {
	try {
		// The parser drops an empty Classic block.
		const { isValid = true, attributes = {} } = parse( raw, format ) ?? {};
		return ! isValid ? 'invalid' : migrations.has( attributes ) ? 'migrated' : 'valid';
	} catch {
		return undefined;
	}
}

export function judge( raw: RawBlock, format: BlockFormat ): Verdict {
	const type = format.types[ raw.blockName! ];
	if ( ! type ) {
		return 'missing';
	}
	// Inner blocks can be most of a post, and only `migrate` and `isEligible` are given them.
	const verdict = judgeOnce( withInnerBlocks( raw, [] ), format );
	const needsInnerBlocks =
		raw.innerBlocks.length > 0 &&
		( ! verdict ||
			verdict === 'migrated' ||
			type.deprecated?.some( ( it ) => ( it.isEligible as AnyFunction )?.length > 1 ) );
	// A `migrate` or a selector that throws would stop the editor from opening the post.
	return ( needsInnerBlocks ? judgeOnce( raw, format ) : verdict ) ?? 'invalid';
}

/** Lines that show why a block is invalid. */
export function explainInvalid( raw: RawBlock, format: BlockFormat ): string[] {
	try {
		const { attributes } = parse( raw, format )!;
		const type = format.types[ raw.blockName! ]!;
		const written = quietlyIn( format, () => wp().blocks!.getSaveContent( type, attributes ) );
		return diffMarkup( raw.innerHTML, written );
	} catch ( error ) {
		return [ `Reading it throws ${ String( error ).split( '\n' )[ 0 ] }` ];
	}
}
