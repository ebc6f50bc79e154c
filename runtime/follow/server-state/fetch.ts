/** Fetches what a fresh load of this editor would get, and tells a broken site from a changed one. */
import { wp } from '../../platform/wordpress';
import { apiFetch } from '../../platform/wordpress/core-data';
import { readServerState, type ServerState } from '../../platform/wordpress/editor-page';
import { fetchPage, findPhpError } from '../../platform/wordpress/fetch-page';
import { findUnknownPart } from '../../platform/wordpress/reading-addresses';

/**
 * The current address will not do: fetching `post-new.php` would create another draft, and the site
 * editor changes its address as the user navigates.
 */
function addressOf( { postId }: ServerState ): URL {
	if ( postId ) {
		return new URL( `post.php?post=${ postId }&action=edit`, location.href );
	}
	return new URL( performance.getEntriesByType( 'navigation' )[ 0 ]?.name ?? location.href );
}

export async function fetchServerState(
	loaded: ServerState
): Promise< ServerState & { html: string } > {
	const address = addressOf( loaded );
	const action = findUnknownPart( address.href );
	if ( action ) {
		throw new Error( `requesting this editor again could repeat an action: ${ action }` );
	}
	const page = await fetchPage( address );
	const state = page.isComplete ? readServerState( page.document ) : undefined;
	if ( state?.editor === loaded.editor ) {
		return { ...state, html: page.html };
	}
	const answer = page.url.includes( 'wp-login.php' )
		? 'the login page'
		: `status ${ page.status } and a page that is not the editor`;
	throw new Error( `WordPress answered with ${ answer }` );
}

/**
 * Has the server render an instance of a block, and throws if PHP stops with a fatal error.
 *
 * @return The response's text.
 */
export async function tryRendering( block: string ): Promise< string > {
	const blocks = wp().data?.select( 'core/block-editor' );
	const [ clientId ] = blocks?.getBlocksByName( block ) ?? [];
	if ( ! clientId ) {
		return '';
	}
	const postId = Number( wp().data?.select( 'core/editor' )?.getCurrentPostId() );
	// WordPress hides errors from a request that sends or accepts JSON, so this one sends a form.
	const reply: unknown = await apiFetch( {
		path: `/wp/v2/block-renderer/${ block }?context=edit&post_id=${ postId || 0 }`,
		method: 'POST',
		body: new URLSearchParams(
			toFields( 'attributes', blocks!.getBlockAttributes( clientId ) )
		),
		headers: { Accept: 'text/html' },
		parse: false,
	} ).catch( ( error ) => error );
	if ( ! ( reply instanceof Response ) ) {
		return '';
	}
	const text = await reply.text();
	const error = ! text.includes( '{"rendered"' ) && findPhpError( reply.status, text );
	if ( error ) {
		throw error;
	}
	return text;
}

/** Encodes a value as form fields, in PHP's `name[key]` notation. */
function toFields( name: string, value: unknown ): string[][] {
	if ( value === null || value === undefined ) {
		return [];
	}
	return typeof value === 'object'
		? Object.entries( value ).flatMap( ( [ key, it ] ) =>
				toFields( `${ name }[${ key }]`, it )
			)
		: [ [ name, String( value ) ] ];
}
