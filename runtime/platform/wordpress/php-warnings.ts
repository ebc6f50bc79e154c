/** Finds the warnings that PHP has printed into a response, as it does under `WP_DEBUG_DISPLAY`. */
import { parseHtml } from '../../shared/html';

/** A warning may be in markup, in an attribute or in JSON, and may have tags or not. */
const START = /(\\n)?(?:Warning|Notice|Deprecated)((?:<|&lt;|\\u003C)\\?\/b(?:>|&gt;|\\u003E))?: /g;
const WARNING = /^(\w+):\s+(.+?) in ((?:\/|[A-Z]:\\).*?\.php) on line (\d+)/;
const MAX_LENGTH = 1500;
/** A loop may print one for each turn. */
const MAX_WARNINGS = 200;

const unescapeJson = ( text: string ) =>
	text.replace( /\\(u[\da-f]{4}|["\\/n])/gi, ( escape, code ) =>
		/^[UN]/.test( code ) ? escape : JSON.parse( `"${ escape }"` )
	);

/** @return Lines such as "Warning: Undefined variable $a in /srv/a.php on line 3". */
export function findPhpWarnings( response: string ): string[] {
	const found = new Set< string >();
	for ( const start of [ ...response.matchAll( START ) ].slice( 0, MAX_WARNINGS ) ) {
		const raw = response.slice( start.index, start.index + MAX_LENGTH );
		const markup = ( start[ 0 ].includes( '\\' ) ? unescapeJson( raw ) : raw )
			.replace( /&lt;(\/?b)&gt;/g, '<$1>' )
			.trim();
		const [ , kind, text, file, line ] =
			WARNING.exec( parseHtml( `<p>${ markup }` ).body.textContent ) ?? [];
		if ( kind ) {
			// WordPress curls the quotes of whatever a block prints.
			const message = text.replace( /[“”]/g, '"' ).replace( /[‘’]/g, "'" );
			found.add( `${ kind }: ${ message } in ${ file } on line ${ line }` );
		}
	}
	return [ ...found ];
}
