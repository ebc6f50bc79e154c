/** Gives a stored block another name, and the class that WordPress makes of that name. */
import { wp } from '../../platform/wordpress';
import { parse } from '../verdict/parse';
import { locate, withChildren, type Span } from './spans';

const CLASS_ATTRIBUTE = /(\sclass=)("[^"]*"|'[^']*')/g;

/** The least change with which the new block type reads it. If there is none, it is invalid. */
export function rename( span: Span, to: string ): Span {
	const from = span.raw.blockName!;
	const [ oldClass, newClass ] = [ from, to ].map( ( it ) =>
		wp().blocks!.getBlockDefaultClassName( it )
	);
	const swap = ( html: string, fits: ( token: string ) => boolean ) =>
		html.replace(
			CLASS_ATTRIBUTE,
			( _, start: string, value: string ) =>
				start +
				value.replace( /[^\s"']+/g, ( token ) =>
					fits( token ) ? newClass + token.slice( oldClass.length ) : token
				)
		);
	const isGenerated = ( token: string ) => token === oldClass;
	// A search and replace in the project has renamed classes such as `wp-block-acme-team__name` too.
	const isDerived = ( token: string ) =>
		isGenerated( token ) || [ '__', '--' ].some( ( it ) => token.startsWith( oldClass + it ) );
	const [ first, ...rest ] = span.parts;
	const choices = [
		[ first.replace( /<[^>]*>/, ( tag ) => swap( tag, isGenerated ) ), ...rest ],
		span.parts.map( ( it ) => swap( it, isDerived ) ),
		span.parts,
	];

	const [ opener, closer ] = [ span.opener, span.closer ].map( ( it ) =>
		it.replace( /wp:\S+/, `wp:${ to }` )
	);
	let renamed!: Span;
	for ( const parts of choices ) {
		const { text } = withChildren( { ...span, opener, parts, closer }, span.children );
		renamed = locate( text )!.children[ 0 ];
		if ( parse( renamed.raw ).kind !== 'invalid' ) {
			break;
		}
	}
	return renamed;
}
