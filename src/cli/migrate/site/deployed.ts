// Whether a site runs the code that the new markup needs, as far as its registered blocks show.
import { isDeepStrictEqual } from 'node:util';
import type { OwnBlock } from '../../../../runtime/content/migrate/protocol';
import { COMMON_ATTRIBUTE } from '../../../shared/renamed-block';

export type Attributes = Record< string, Record< string, unknown > >;

export interface Expected extends OwnBlock {
	/** As the working tree's PHP registers them. Missing if only JavaScript registers the block. */
	attributes?: Attributes;
	/** Its name in stored content, if that is another. */
	formerName?: string;
}

/** A default that is text may be translated, or hold the site's URL. */
const shapeOf = ( schema?: Attributes[ string ] ) =>
	schema && [
		...[ 'type', 'source', 'selector', 'attribute' ].map( ( key ) => schema[ key ] ),
		[ 'number', 'boolean' ].includes( typeof schema.default ) ? schema.default : undefined,
	];

const differing = ( keys: string[], a: Attributes, b: Attributes ) =>
	keys.find(
		( key ) =>
			! COMMON_ATTRIBUTE.test( key ) &&
			! isDeepStrictEqual( shapeOf( a[ key ] ), shapeOf( b[ key ] ) )
	);

/** What shows that the site has other code. Its other plugins may have added attributes. */
export function findMismatch( block: Expected, onSite?: Attributes ): string | undefined {
	const { name, attributes, previous, formerName } = block;
	if ( ! attributes || ! onSite ) {
		// A site may have switched off a block that has nothing to migrate.
		return attributes && ( previous.length || formerName )
			? `does not register ${ name }`
			: undefined;
	}
	const key = differing( [ attributes, ...previous ].flatMap( Object.keys ), attributes, onSite );
	return key && `has another version of ${ name }, which differs in the attribute ${ key }`;
}

/**
 * Whether each earlier version would have been a mismatch. A change of `save` alone leaves no trace in PHP,
 * and a deprecation that lists no attributes does not say which its version had.
 */
export const showsVersion = ( { attributes, previous }: Expected ): boolean =>
	!! attributes &&
	previous.every( ( it ) => {
		const keys = Object.keys( it ).filter( ( key ) => ! COMMON_ATTRIBUTE.test( key ) );
		return (
			keys.length && differing( [ ...keys, ...Object.keys( attributes ) ], attributes, it )
		);
	} );
