/** A script runs once, so a page whose scripts differ has to reload. */
import { because } from '../../../src/shared/causes';
import { fileKey, handleOf } from '../../platform/wordpress/assets';
import { isStateTag } from '../../platform/wordpress/islands';
import { giveUp } from './give-up';

/** No code reads structured data, and the Interactivity API can take new state. */
export const isActiveScript = ( node: Node ): boolean =>
	node.nodeName.toLowerCase() === 'script' &&
	( node as Element ).getAttribute( 'type' ) !== 'application/ld+json' &&
	! isStateTag( node as Element );

const VERSION = /(\?|&|&amp;|\\u0026)ver=[^"'&\\]*/g;
const HASH = /[.-][\da-f]{8,}(?=\.m?js\b)/g;

/** The hashes in the names of scripts that another tool has built, for which no hot update comes. */
const plainHashes = new Set< string >();

/** Call it for each saved file that no bundler of ours looks after. */
export const notePlainFile = ( file: string ): void =>
	file.match( HASH )?.forEach( ( hash ) => plainHashes.add( hash ) );

/** Each build gives a file another version, and hot updates have already brought its content. */
export const withoutVersions = ( text: string ): string =>
	text
		.replace( VERSION, '' )
		.replace( HASH, ( hash ) => ( plainHashes.has( hash ) ? hash : '' ) );

function codeOf( script: Element ): string {
	const hasUrls = script.matches( '[src], [type=importmap]' );
	return hasUrls ? withoutVersions( script.outerHTML ) : script.outerHTML;
}

export function nameOfScript( script: Element ): string {
	const source = script.getAttribute( 'src' );
	const file = source && fileKey( source ).split( '/' ).at( -1 );
	const handle = handleOf( script ) ?? script.id.replace( /-js-module$/, '' );
	return handle || file || `<script>${ script.textContent.trim().slice( 0, 30 ) }`;
}

/** Gives up if the scripts differ. Otherwise `next` gets the versions that `old` has. */
export function keepScripts( old: Document, next: Document ): void {
	const [ before, after ] = [ old, next ].map( ( page ) =>
		[ ...page.querySelectorAll( 'script' ) ].filter( isActiveScript )
	);
	const [ codeBefore, codeAfter ] = [ before.map( codeOf ), after.map( codeOf ) ];
	const differing = [
		...after.filter( ( _, index ) => ! codeBefore.includes( codeAfter[ index ] ) ),
		...before.filter( ( _, index ) => ! codeAfter.includes( codeBefore[ index ] ) ),
		...after.filter( ( _, index ) => codeBefore[ index ] !== codeAfter[ index ] ),
		...before.slice( after.length ),
	];
	if ( differing.length ) {
		// The import map changes along with a module, whose name says more.
		const script = differing.find( ( it ) => it.type !== 'importmap' ) ?? differing[ 0 ];
		giveUp( because( 'pageScripts', nameOfScript( script ) ) );
	}
	after.forEach( ( script, index ) => script.replaceWith( before[ index ].cloneNode( true ) ) );

	const hints = ( page: Document ) => [ ...page.querySelectorAll( 'link[rel=modulepreload]' ) ];
	for ( const hint of hints( next ) ) {
		const code = withoutVersions( hint.outerHTML );
		const same = hints( old ).find( ( it ) => withoutVersions( it.outerHTML ) === code );
		hint.replaceWith( ( same ?? hint ).cloneNode() );
	}
}
