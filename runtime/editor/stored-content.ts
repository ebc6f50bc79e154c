/** Warns when the next page load would find the stored post's blocks invalid. */
import { PREFIX } from '../notices/report';
import { wp, type BlockType, type RawBlock } from '../wordpress';

const DEPRECATIONS =
	'https://developer.wordpress.org/block-editor/reference-guides/block-api/block-deprecation/';

// Validating is slow, and blocks of one type tend to break together.
const SAMPLE_SIZE = 10;

/** The names to check, or undefined for all. Null while no check is scheduled. */
let pendingNames: Set< string > | undefined | null = null;
const reportedNames = new Set< string >();

function isValid( type: BlockType, { innerHTML, attrs }: RawBlock ): boolean {
	const { getBlockAttributes, validateBlock } = wp().blocks!;
	// A deprecation inherits none of these from the current version.
	const blank = { attributes: {}, supports: {}, apiVersion: undefined };
	const versions = [
		type,
		...( type.deprecated ?? [] ).map( ( it ) => ( { ...type, ...blank, ...it } ) ),
	];
	const originalContent = innerHTML.trim();
	return versions.some( ( version ) => {
		const attributes = getBlockAttributes( version, originalContent, attrs ?? {} );
		// As when parsing, a class that `save` does not write counts as the user's own.
		const className = /^<[^>]*\sclass="([^"]*)"/.exec( originalContent )?.[ 1 ];
		return [ attributes, { ...attributes, className } ].some(
			( it ) =>
				validateBlock( { name: type.name, attributes: it, originalContent }, version )[ 0 ]
		);
	} );
}

function sampleByName( blocks: RawBlock[], samples = new Map< string, RawBlock[] >() ) {
	for ( const block of blocks ) {
		const sample = samples.get( block.blockName ?? '' ) ?? [];
		if ( block.blockName && sample.length < SAMPLE_SIZE ) {
			samples.set( block.blockName, [ ...sample, block ] );
		}
		sampleByName( block.innerBlocks, samples );
	}
	return samples;
}

function check(): void {
	const names = pendingNames;
	pendingNames = null;
	const content = wp().data?.select( 'core/editor' )?.getCurrentPost().content;
	const parser = wp().blockSerializationDefaultParser;
	if ( typeof content !== 'string' || ! parser ) {
		return;
	}
	for ( const [ name, sample ] of sampleByName( parser.parse( content ) ) ) {
		const type = wp().blocks!.getBlockType( name );
		if ( ! type || ( names && ! names.has( name ) ) ) {
			continue;
		}
		if ( sample.every( ( block ) => isValid( type, block ) ) ) {
			reportedNames.delete( name );
		} else if ( ! reportedNames.has( name ) ) {
			reportedNames.add( name );
			console.warn(
				`${ PREFIX } The new save of ${ name } would make stored content invalid on the next load. ` +
					`Keep the old markup readable with a block deprecation: ${ DEPRECATIONS }`
			);
		}
	}
}

/** @param names The block types whose markup may have changed; all if left out. */
export function warnAboutStoredContent( names?: string[] ): void {
	if ( pendingNames === null ) {
		pendingNames = new Set();
		// After the update is on screen.
		setTimeout( check, 100 );
	}
	pendingNames = pendingNames && names && new Set( [ ...pendingNames, ...names ] );
}
