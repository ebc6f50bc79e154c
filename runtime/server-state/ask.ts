/** Asks the server what a fresh load would get, and tells a broken site from a changed one. */
import { wp } from '../wordpress';
import { apiFetch } from '../wordpress/core-data';
import { parseHtml, readServerState, type ServerState } from '../wordpress/editor-page';

/** PHP stopped with an error. The message names the file and the line, where PHP shows them. */
export class PhpError extends Error {}

const FATAL = /\b((?:Fatal|Parse) error):\s+([^\n]*)[^]*? in (\S[^\n]*?) on line (\d+)/;
const HIDDEN = 'A fatal error. To see it here, turn WP_DEBUG and WP_DEBUG_DISPLAY on.';

function findPhpError( { status }: Response, html: string ): PhpError | undefined {
	const start = html.search( /\b(Fatal|Parse) error(<\/b>)?:/ );
	const text = start < 0 ? '' : parseHtml( `<p>${ html.slice( start ) }` ).body.textContent;
	const [ , kind, summary, file, line ] = FATAL.exec( text ) ?? [];
	if ( ! kind ) {
		return status === 500 ? new PhpError( HIDDEN ) : undefined;
	}
	const message = summary.split( ` in ${ file }` )[ 0 ];
	return new PhpError( `${ kind }: ${ message } in ${ file } on line ${ line }` );
}

/** `post-new.php` would make another draft, and the site editor changes its address as it goes. */
function addressOf( { postId }: ServerState ): URL {
	if ( postId ) {
		return new URL( `post.php?post=${ postId }&action=edit`, location.href );
	}
	return new URL( performance.getEntriesByType( 'navigation' )[ 0 ]?.name ?? location.href );
}

export async function askForServerState( loaded: ServerState ): Promise< ServerState > {
	const response = await fetch( addressOf( loaded ), { cache: 'no-store' } );
	const html = await response.text();
	// A post may itself quote an error, so a page that is whole is not searched for one.
	const isWhole = response.ok && /<\/html>/.test( html ) && ! html.includes( 'id="error-page"' );
	const state = isWhole ? readServerState( parseHtml( html ) ) : undefined;
	if ( state?.editor === loaded.editor ) {
		return state;
	}
	const answer = response.url.includes( 'wp-login.php' )
		? 'the login page'
		: `status ${ response.status } and no editor`;
	throw findPhpError( response, html ) ?? new Error( `it answered with ${ answer }` );
}

/** Renders an instance of a block as its preview is about to, and throws if PHP stops there. */
export async function tryRendering( block: string ): Promise< void > {
	const blocks = wp().data?.select( 'core/block-editor' );
	const [ clientId ] = blocks?.getBlocksByName( block ) ?? [];
	if ( ! clientId ) {
		return;
	}
	const postId = Number( wp().data?.select( 'core/editor' )?.getCurrentPostId() );
	// WordPress hides errors from a request that sends or accepts JSON, so this one is a form.
	const reply: unknown = await apiFetch( {
		path: `/wp/v2/block-renderer/${ block }?context=edit&post_id=${ postId || 0 }`,
		method: 'POST',
		body: new URLSearchParams(
			toFields( 'attributes', blocks!.getBlockAttributes( clientId ) )
		),
		headers: { Accept: 'text/html' },
		parse: false,
	} ).catch( ( error ) => error );
	if ( reply instanceof Response ) {
		const text = await reply.text();
		const error = text.startsWith( '{"rendered"' ) ? undefined : findPhpError( reply, text );
		if ( error ) {
			throw error;
		}
	}
}

/** A value as the fields of a form, in PHP's notation. */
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
