/** Writes a migrated block as the editor would, but with the stored text of each child that it keeps. */
import type { Fields } from '../../shared/values';
import { wp, type Block } from '../../platform/wordpress';
import { isUnsavedAttribute, parseSilently, serializeOne } from '../../platform/wordpress/markup';
import { isEmptyValue, isEquivalentValue } from '../verdict/attribute-values';
import { MARK, markerFor } from '../verdict/inner-blocks';
import { parse, typeOf } from '../verdict/parse';
import { foreignAttributes } from './losses';
import { locate, type Span } from './spans';

/** The block stays as it is. The message continues a sentence that starts with its name. */
export class Stays extends Error {}

const MARKER = `<!-- wp:${ MARK } /-->`;

/** Nothing in it may end the comment, or be changed by a filter of HTML. */
const jsonOf = ( attrs: Fields ) =>
	JSON.stringify( attrs ).replace( /\\[\\"]|--|[<>&]/g, ( found ) =>
		[ ...found.replace( /^\\/, '' ) ]
			.map( ( it ) => `\\u00${ it.charCodeAt( 0 ).toString( 16 ) }` )
			.join( '' )
	);

/** @param inner The text of all its children. */
function markupOf( block: Block, inner: string, stored?: Span, foreign?: Fields ): string {
	const { name, attributes, innerBlocks = [] } = block;
	const { getBlockType, getSaveContent } = wp().blocks!;
	const saved = getSaveContent( getBlockType( name )!, attributes, innerBlocks.map( markerFor ) );
	const pieces = innerBlocks.length
		? saved.trim().split( innerBlocks.map( () => MARKER ).join( '\n\n' ) )
		: [ saved.trim(), '' ];
	if ( pieces.length !== 2 ) {
		throw new Stays( `would lose the inner blocks of ${ name }` );
	}
	const newline = stored?.text.includes( '\r\n' ) ? '\r\n' : '\n';
	const content = pieces.map( ( it ) => it.replace( /\r?\n/g, newline ) ).join( inner );
	const attrs = { ...serializeOne( name, attributes ).attrs, ...foreign };
	const shortName = name.replace( /^core\//, '' );
	const opener = `<!-- wp:${ shortName } ${ Object.keys( attrs ).length ? `${ jsonOf( attrs ) } ` : '' }`;
	if ( ! content ) {
		return `${ opener }/-->`;
	}
	// A file's indentation stays.
	const [ first, last ] = stored?.closer
		? [ stored.parts[ 0 ], stored.parts.at( -1 )! ]
		: [ '\n', '\n' ];
	const lead = first.slice( 0, first.length - first.trimStart().length );
	const trail = last.slice( last.trimEnd().length );
	return `${ opener }-->${ lead }${ content }${ trail }<!-- /wp:${ shortName } -->`;
}

/** The editor has to read the text as this very block, with no deprecation. */
export function prove( text: string, { name, attributes, innerBlocks = [] }: Block ): Span {
	const span = locate( text )?.children[ 0 ];
	if ( span?.text !== text || span.children.length !== innerBlocks.length ) {
		throw new Stays( 'has a value that would be read as a block' );
	}
	const again = parse( span.raw );
	if ( again.kind !== 'valid' ) {
		throw new Stays(
			again.kind === 'migrated'
				? `would be migrated again, since an isEligible of ${ name } accepts the new form too`
				: `would be invalid, since ${ name } cannot read what it saves`
		);
	}
	const type = typeOf( span.raw );
	const changed = Object.keys( type?.attributes ?? {} ).find( ( key ) => {
		const [ meant, read ] = [ attributes[ key ], again.attributes[ key ] ];
		return (
			meant !== undefined &&
			! isUnsavedAttribute( type, key ) &&
			! isEquivalentValue( meant, read ) &&
			! [ meant, read ].every( isEmptyValue )
		);
	} );
	if ( changed ) {
		throw new Stays( `would be read back with another ${ changed }` );
	}
	return span;
}

const outlineOf = ( block?: Block ): unknown =>
	block && [
		block.name,
		block.attributes,
		block.originalContent,
		block.innerBlocks?.map( outlineOf ) ?? [],
	];
const keyOfBlock = ( block?: Block ) => JSON.stringify( outlineOf( block ) );
const keyOfSpan = ( { raw }: Span ) => keyOfBlock( parseSilently( [ raw ] )[ 0 ] );

/** A `migrate` may change or copy a child. It never saw what this editor cannot read in that child. */
function checkLeftOut( spans: Span[], kept: Set< Span > ): void {
	for ( const { raw, children } of spans.filter( ( it ) => ! kept.has( it ) ) ) {
		const [ foreign ] = Object.keys( foreignAttributes( raw ) );
		if ( foreign || ! raw.attrs || parse( raw ).kind !== 'valid' ) {
			throw new Stays(
				`would lose ${ foreign ? `${ foreign } of ` : '' }its inner block ${ raw.blockName }`
			);
		}
		checkLeftOut( children, kept );
	}
}

/** The text for the inner blocks that a `migrate` has returned. */
function writeChildren( stored: Span, blocks: Block[] ): string {
	const byKey = new Map< string, Span[] >();
	const descendants = [ ...stored.children ];
	for ( const span of descendants ) {
		const key = keyOfSpan( span );
		byKey.set( key, byKey.get( key ) ?? [] );
		byKey.get( key )!.push( span );
		descendants.push( ...span.children );
	}
	const kept = new Set< Span >();
	const writeAll = ( siblings: Block[] = [] ): string => siblings.map( writeOne ).join( '\n\n' );
	function writeOne( block: Block ): string {
		const alike = byKey.get( keyOfBlock( block ) );
		if ( alike ) {
			const span = alike.length > 1 ? alike.shift()! : alike[ 0 ];
			kept.add( span );
			return span.text;
		}
		// Custom HTML keeps its markup outside its attributes, where the proof does not look.
		if ( block.isValid === false || block.innerContent ) {
			throw new Stays(
				`has a migrate that changes a ${ block.name }, which cannot be checked`
			);
		}
		return prove( markupOf( block, writeAll( block.innerBlocks ) ), block ).text;
	}
	const text = writeAll( blocks );
	checkLeftOut( stored.children, kept );
	return text;
}

/** @param mayChangeChildren Whether a `migrate` has had the inner blocks. */
export function write( stored: Span, block: Block, foreign: Fields, mayChangeChildren: boolean ) {
	const { parts, children } = stored;
	const between = parts.slice( 1, -1 );
	if ( between.some( ( it ) => it.trim() ) ) {
		throw new Stays( 'has text between its inner blocks, which would move' );
	}
	const isUntouched =
		block.innerBlocks.length === children.length &&
		( ! mayChangeChildren ||
			children.every(
				( it, i ) => keyOfSpan( it ) === keyOfBlock( block.innerBlocks[ i ] )
			) );
	const inner = isUntouched
		? children.map( ( it, index ) => it.text + ( between[ index ] ?? '' ) ).join( '' )
		: writeChildren( stored, block.innerBlocks );
	return markupOf( block, inner, stored, foreign );
}
