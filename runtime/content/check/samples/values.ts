/** Makes up values that suit an attribute, from its schema and its name. */
import type { AttributeSchema } from '../../../platform/wordpress';

/** `mediaURL` gives `media-url`. A value with its attribute's name in it shows where it went. */
const slugOf = ( key: string ) =>
	key
		.replace( /([a-z])([A-Z])/g, '$1-$2' )
		.toLowerCase()
		.replace( /[^a-z\d]+/g, '-' );

const TEXTS_BY_NAME: Array< [ RegExp, ( slug: string ) => string[] ] > = [
	[ /(^|-)(url|src|href|link|poster)$/, ( it ) => [ `https://example.com/${ it }.png` ] ],
	[ /(^|-)tag(-name)?$/, () => [ 'section', 'h2' ] ],
	[ /custom.*color$|color-value$/, () => [ '#336699' ] ],
	[ /(^|-)(width|height|radius|gap|padding|margin)$/, () => [ '120px', '33.3%', 'auto' ] ],
	[ /(^|-)unit$/, () => [ 'em' ] ],
	[ /(^|-)date(-time)?$/, () => [ '2020-02-03T04:05:06' ] ],
];

function textsFor( slug: string, { source, type }: AttributeSchema ): string[] {
	if ( type === 'rich-text' || [ 'html', 'rich-text', 'raw' ].includes( source! ) ) {
		return [ `Sample <em>${ slug }</em> &amp; more` ];
	}
	const make = TEXTS_BY_NAME.find( ( [ pattern ] ) => pattern.test( slug ) )?.[ 1 ];
	// A slug will do as a class, an id or a tag.
	return make?.( slug ) ?? [ `sample-${ slug }` ];
}

function numbersFor( slug: string, { default: usual }: AttributeSchema ): number[] {
	if ( /^[xy]$/.test( slug ) ) {
		return [ slug === 'x' ? 0.25 : 0.75 ];
	}
	const other = typeof usual === 'number' ? usual + 1 : 4;
	// Code often takes 0 for no value, but no heading has that level.
	return slug.endsWith( 'level' ) ? [ other ] : [ other, 0 ];
}

export const typesOf = ( { type }: AttributeSchema ): string[] => [ type ?? [] ].flat();

/** The first is the most usual. With no type, the name and the code's use of it are all we know. */
export function valuesFor( key: string, schema: AttributeSchema ): unknown[] {
	if ( schema.enum ) {
		return schema.enum;
	}
	const slug = slugOf( key );
	const types = typesOf( schema );
	if ( ! types.length ) {
		if ( /^(is|has|show|use)-/.test( slug ) ) {
			return [ true, false ];
		}
		const isNumber = /(^|-)([xy]|id|level|count|index)$/.test( slug );
		return isNumber ? numbersFor( slug, schema ) : textsFor( slug, schema );
	}
	return types.flatMap( ( type ): unknown[] => {
		switch ( type ) {
			case 'boolean':
				return [ true, false ];
			case 'number':
			case 'integer':
				return numbersFor( slug, schema );
			case 'string':
			case 'rich-text':
				return [ ...textsFor( slug, schema ), ...( schema.default ? [ '' ] : [] ) ];
			default:
				return [];
		}
	} );
}
