// What each reader of content gives.
import type { Post } from '../../../../runtime/content/check/protocol';

export interface Entry extends Post {
	/** Set for a synced pattern, which other posts refer to by it. */
	patternId?: string;
}

interface StoredPost {
	type: string;
	id: string | number;
	title: string;
	content: string;
}

const NOUNS = new Map( [
	[ 'wp_block', 'pattern' ],
	[ 'wp_navigation', 'menu' ],
	[ 'wp_template', 'template' ],
	[ 'wp_template_part', 'template part' ],
] );

/** A title is printed to a terminal, where a control character would be a command. */
const oneLine = ( text: string ) => text.replace( /[\s\p{Cc}]+/gu, ' ' ).trim();

export function entryOf( { type, id, title, content }: StoredPost ): Entry {
	const name = oneLine( title ) && `"${ oneLine( title ) }"`;
	return {
		place: oneLine( `${ NOUNS.get( type ) ?? type } ${ id } ${ name }` ),
		content,
		...( type === 'wp_block' && { patternId: `${ id }` } ),
	};
}

export const withUnixLines = ( text: string ): string => text.replace( /\r\n?/g, '\n' );
