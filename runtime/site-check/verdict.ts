/** Asks WordPress's parser what it makes of one stored block. */
import { mapValues } from '../shared/values';
import { wp, type AnyFunction, type Block, type BlockType, type RawBlock } from '../wordpress';
import { withFormats, type Formats } from '../wordpress/block-formats';
import { diffMarkup } from './markup-diff';

/** A block is `migrated` if a deprecation reads it, and `missing` if its type is not registered. */
export type Verdict = 'valid' | 'migrated' | 'invalid' | 'missing';

/** WordPress's `serializeRawBlock` would change the line breaks, which a block may depend on. */
function serialize( raw: RawBlock, withInnerBlocks: boolean ): string {
	const inner = withInnerBlocks ? raw.innerBlocks.map( ( it ) => serialize( it, true ) ) : [];
	const html = raw.innerContent.map( ( part ) => part ?? inner.shift() ).join( '' );
	const json = JSON.stringify( raw.attrs ?? {} ).replaceAll( '--', '\\u002d\\u002d' );
	return `<!-- wp:${ raw.blockName } ${ json } -->${ html }<!-- /wp:${ raw.blockName } -->`;
}

const LOGGERS = [ 'log', 'info', 'warn', 'error', 'groupCollapsed', 'groupEnd' ] as const;
const ignore = () => {};

/** The parser logs every block that is invalid or migrated, and has no option that stops all of that. */
function silently< Result >( formats: Formats, run: () => Result ): Result {
	const loggers = LOGGERS.map( ( name ) => console[ name ] );
	LOGGERS.forEach( ( name ) => ( console[ name ] = ignore ) );
	try {
		return withFormats( formats, run );
	} finally {
		LOGGERS.forEach( ( name, index ) => ( console[ name ] = loggers[ index ] ) );
	}
}

const watchedFormats = new WeakMap< Formats, Formats >();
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
function watchMigrations( formats: Formats ): Formats {
	if ( ! watchedFormats.has( formats ) ) {
		const types = mapValues(
			formats.types,
			( type ) => type && { ...type, deprecated: type.deprecated?.map( watchVersion ) }
		);
		watchedFormats.set( formats, { ...formats, types } );
	}
	return watchedFormats.get( formats )!;
}

const parse = ( raw: RawBlock, formats: Formats, withInnerBlocks: boolean ): Block | undefined =>
	silently( watchMigrations( formats ), () =>
		wp().blocks!.parse( serialize( raw, withInnerBlocks ) )
	)[ 0 ];

function judgeOnce(
	raw: RawBlock,
	formats: Formats,
	withInnerBlocks: boolean
): Verdict | undefined {
	try {
		// The parser drops an empty Classic block.
		const { isValid = true, attributes = {} } = parse( raw, formats, withInnerBlocks ) ?? {};
		return ! isValid ? 'invalid' : migrations.has( attributes ) ? 'migrated' : 'valid';
	} catch {
		return undefined;
	}
}

export function judge( raw: RawBlock, formats: Formats ): Verdict {
	const type = formats.types[ raw.blockName! ];
	if ( ! type ) {
		return 'missing';
	}
	// Inner blocks can be most of a post, and only `migrate` and `isEligible` are given them.
	const verdict = judgeOnce( raw, formats, false );
	const needsInnerBlocks =
		raw.innerBlocks.length > 0 &&
		( ! verdict ||
			verdict === 'migrated' ||
			type.deprecated?.some( ( it ) => ( it.isEligible as AnyFunction )?.length > 1 ) );
	// A `migrate` or a selector that throws would stop the editor from opening the post.
	return ( needsInnerBlocks ? judgeOnce( raw, formats, true ) : verdict ) ?? 'invalid';
}

/** Lines that show why a block is invalid. */
export function explainInvalid( raw: RawBlock, formats: Formats ): string[] {
	try {
		const { attributes } = parse( raw, formats, true )!;
		const type = formats.types[ raw.blockName! ]!;
		const written = silently( formats, () => wp().blocks!.getSaveContent( type, attributes ) );
		return diffMarkup( raw.innerHTML, written );
	} catch ( error ) {
		return [ `Reading it throws ${ String( error ).split( '\n' )[ 0 ] }` ];
	}
}
