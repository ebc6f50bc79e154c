/** Works out the text of a post in which the project's blocks are in their current form. */
import { mentionsBlock } from '../../../src/shared/block-comments';
import { isSameValue } from '../verdict/attribute-values';
import { diffMarkup } from '../verdict/markup-diff';
import { parse, quietly, typeOf } from '../verdict/parse';
import { blocksIn, MAX_DEPTH } from '../verdict/stored-blocks';
import { findLosses, foreignAttributes } from './losses';
import { hasPhp, maskPhp, survives } from './php';
import type { Job, Left, Plan, Source } from './protocol';
import { rename } from './rename';
import { locate, ownTextOf, withChildren, type Span } from './spans';
import { prove, Stays, write } from './write';

const MAX_DIFFERENCES = 3;
/** JavaScript would round such a number, which PHP reads exactly. */
const LONG_NUMBER = /[:,[]\s*-?\d{16}/;
const PHP_IS_LOST = 'has PHP inside it that would not survive. Change it by hand';

const outlineOf = ( { raw, children }: Span ) => [
	raw.attrs,
	raw.innerHTML.trim(),
	children.map( ( it ) => it.text ),
];

/** A `save` may write a URL that PHP has printed, which is not the real site's here. */
const namesThisSite = ( { text }: Span ) =>
	new RegExp( `//${ location.host }(?![\\w:.-])` ).test( text );

/** @return The same span if it is up to date. */
function update( stored: Span, newName?: string ): Span {
	if ( ! stored.raw.attrs ) {
		throw new Stays( 'has a comment that is not valid JSON' );
	}
	const span = newName ? rename( stored, newName ) : stored;
	const { raw } = span;
	const first = parse( raw );
	if ( first.kind === 'invalid' || first.kind === 'unregistered' ) {
		throw new Stays( `is ${ first.kind }${ newName ? ` as ${ newName }` : '' }` );
	}
	if ( first.kind === 'valid' && ! newName ) {
		return stored;
	}
	const parsed = first.innerBlocks ? first : parse( raw, true );
	const { attributes, innerBlocks = [], version } = parsed;
	const losses = findLosses( raw, parsed );
	if ( losses.length ) {
		throw new Stays( `would lose ${ losses.join( ', ' ) }` );
	}
	if ( ! version ) {
		return span;
	}
	if ( LONG_NUMBER.test( span.opener ) ) {
		throw new Stays( 'has a number that is too long for JavaScript' );
	}
	const block = { clientId: '', name: raw.blockName!, attributes, innerBlocks };
	const text = write( span, block, foreignAttributes( raw, version ), !! version.migrate );
	const written = locate( text )?.children[ 0 ];
	// An `isEligible` may accept a block that is up to date.
	if ( written && isSameValue( outlineOf( written ), outlineOf( span ) ) ) {
		return span;
	}
	const proven = prove( text, block );
	if ( namesThisSite( proven ) && ! namesThisSite( span ) ) {
		throw new Stays( 'would get the address of the temporary site, which its save writes' );
	}
	return proven;
}

/** An `isEligible` can look at the stored markup of the children, which has changed by then. */
const needsAnotherVersion = ( before: Span, after: Span ) =>
	before.text !== after.text &&
	typeOf( before.raw )?.deprecated?.some( ( it ) => it.isEligible ) &&
	parse( before.raw ).version !== parse( after.raw ).version;

function planPost( { content, isPhp }: Source, job: Job, shown: Map< string, number > ): Plan {
	const names = [ ...job.blocks, ...Object.keys( job.renames ) ];
	const plan: Plan = { changed: [], left: [] };
	const php = isPhp ? maskPhp( content ) : undefined;
	const { markup = content, unmask = String, pieces = [] } = php ?? {};
	const leave = ( reason: string ): Plan => ( { changed: [], left: [ { reason } ] } );
	if ( isPhp && ! php ) {
		return leave( 'has PHP whose end cannot be told, such as a heredoc' );
	}
	if ( ! blocksIn( markup ) ) {
		return leave( `has blocks nested more than ${ MAX_DEPTH } deep` );
	}
	const post = locate( markup );
	if ( ! post ) {
		return leave( 'has a block comment that is not closed, or closes nothing' );
	}
	const left: Array< Left & { start: number } > = pieces
		.filter( ( it ) => mentionsBlock( it, names ) )
		.map( ( it ) => ( {
			start: markup.indexOf( php!.wordFor( it ) ),
			reason: 'has a block inside its PHP, which was not checked',
		} ) );

	// From the inside out, as the editor's parser goes.
	function visit( stored: Span ): Span {
		const block = stored.raw.blockName!;
		const changesBefore = plan.changed.length;
		let span = withChildren( stored, stored.children.map( visit ) );
		if ( ! names.includes( block ) ) {
			return span;
		}
		const own = ownTextOf( span );
		try {
			if ( needsAnotherVersion( stored, span ) ) {
				[ span, plan.changed.length ] = [ stored, changesBefore ];
				throw new Stays(
					'would need another deprecation once its inner blocks are migrated'
				);
			}
			const updated = update( span, job.renames[ block ] );
			if ( updated.text !== span.text ) {
				if ( php && ! survives( php, own, span.text, updated.text ) ) {
					throw new Stays( PHP_IS_LOST );
				}
				const count = shown.set( block, ( shown.get( block ) ?? 0 ) + 1 ).get( block )!;
				const difference =
					count <= MAX_DIFFERENCES
						? diffMarkup( own, ownTextOf( updated ) ).map( ( it ) => unmask( it ) )
						: undefined;
				plan.changed.push( { block, difference } );
			}
			return updated;
		} catch ( error ) {
			const fault =
				error instanceof Stays
					? error.message
					: `cannot be saved (${ String( error ).split( '\n' )[ 0 ] })`;
			const reason = php && hasPhp( own ) ? PHP_IS_LOST : fault;
			left.push( { block, start: stored.start, reason } );
			return span;
		}
	}
	const { text } = visit( post );
	let [ line, counted ] = [ 1, 0 ];
	for ( const { start, ...rest } of left.sort( ( a, b ) => a.start - b.start ) ) {
		line += unmask( markup.slice( counted, start ) ).split( '\n' ).length - 1;
		counted = start;
		plan.left.push( { ...rest, line } );
	}
	return plan.changed.length ? { ...plan, content: unmask( text ) } : plan;
}

export async function migrate( posts: Source[], job: Job ): Promise< Plan[] > {
	const shown = new Map< string, number >();
	return quietly( () => posts.map( ( post ) => planPost( post, job, shown ) ) );
}
