/**
 * Reads the server state from a block editor's page: the block definitions, settings and assets
 * that PHP prints into it. The REST API does not offer most of this, so it is read from the JSON in
 * WordPress's inline scripts.
 */
import { findEmbedded } from '../../shared/embedded-json';
import { parseHtml } from '../../shared/html';
import type { Fields } from '../../shared/values';
import {
	handleOf,
	isCoreScript,
	readScripts,
	readStylesheets,
	type Script,
	type Stylesheet,
} from './assets';

export type Named = Fields & { name: string };

export interface ServerState {
	editor: string;
	/** Set only in the post editor. */
	postId?: string;
	definitions: Record< string, Fields | undefined >;
	/** The blocks that have no script, which the editor registers for `supports.autoRegister`. */
	autoRegistered: string[];
	categories: Array< Fields & { slug: string } >;
	stylesByBlock: Record< string, Named[] | undefined >;
	/** The keys of the scripts that run after those styles are registered. */
	scriptsAfterStyles: string[];
	bindingsSources: Named[];
	settings: Fields;
	/** The preloaded responses of the REST API, by path. */
	preloaded: Record< string, { body: unknown } | undefined >;
	scripts: Script[];
	stylesheets: Stylesheet[];
	canvas: { scripts: Script[]; stylesheets: Stylesheet[] };
	/** By handle, the inline scripts of plugins and themes. */
	inlineCode: Map< string, string >;
	/** With `CONCATENATE_SCRIPTS`, the handles that share one tag. */
	concatenated: string[];
	metaBoxes: string;
	/** The parts of this state that the page should have, and that are not in the expected form. */
	unreadable: string[];
}

const INITIALIZE =
	/wp\.(editPost|editSite|editWidgets|customizeWidgets)\.initialize(?:Editor)?\(\s*['"][\w-]+['"],\s*(?:"[^"]*",\s*(\d+),\s*)?/g;
/** These settings differ from one request to the next, and do not depend on any file. */
const VOLATILE_SETTINGS = [ 'postLock', 'postLockUtils', 'autosave' ];
/** WordPress makes new nonces at noon and at midnight, and the page's own go on working. */
const NONCE = /(nonce\w*\W{1,8})[\da-f]{10}\b/gi;
/** The scripts of WordPress that plugins and themes commonly add inline code to. */
const EXTENDED_HANDLE = /^wp-(blocks|block-editor|dom-ready|edit-post|edit-site|editor|hooks)$/;

/** What each meta box shows and which fields it has, but not their values, which the user sets. */
function describeMetaBoxes( page: Document ): string {
	return [ ...page.querySelectorAll( '#metaboxes .postbox:not(#postcustom)' ) ]
		.map( ( box ) => {
			const copy = parseHtml( box.outerHTML ).body;
			const fields = [ ...copy.querySelectorAll( '[name]' ) ];
			const names = fields.map( ( field ) => field.getAttribute( 'name' ) );
			copy.querySelectorAll( 'textarea, script, noscript' ).forEach( ( it ) => it.remove() );
			return `${ box.id } ${ names } ${ copy.textContent }`;
		} )
		.sort()
		.join();
}

function readConcatenated( page: Document ): string[] {
	const tags = [ ...page.querySelectorAll( 'script[src*="/load-scripts.php?"]' ) ];
	return tags.flatMap( ( tag ) =>
		[ ...new URL( tag.getAttribute( 'src' )!, location.href ).searchParams ]
			.map( ( [ key, value ] ) => ( key.startsWith( 'load' ) ? value : '' ) )
			.join( '' )
			.split( ',' )
	);
}

/** @return Nothing if the page is not a block editor. */
export function readServerState( page: Document ): ServerState | undefined {
	const codeByHandle = new Map< string, string >();
	for ( const tag of page.querySelectorAll< HTMLScriptElement >( 'script[id]:not([src])' ) ) {
		const handle = handleOf( tag );
		if ( handle ) {
			codeByHandle.set( handle, ( codeByHandle.get( handle ) ?? '' ) + tag.text );
		}
	}
	/**
	 * Finds the JSON after each match in WordPress's inline scripts, and removes it from them. The
	 * code that remains is compared as text, to notice changes to what plugins have added.
	 */
	const take = ( prefix: RegExp ) =>
		[ ...codeByHandle ]
			.filter( ( [ handle ] ) => handle.startsWith( 'wp-' ) )
			.flatMap( ( [ handle, code ] ) => {
				const found = findEmbedded( code, prefix );
				const rest = found.reduce( ( sum, { text } ) => sum.replace( text, '' ), code );
				codeByHandle.set( handle, rest );
				return found;
			} );
	const values = < Value >( prefix: RegExp ) => take( prefix ).map( ( it ) => it.value as Value );

	const [ initialize ] = take( INITIALIZE );
	const definitions = values< Fields >( /bootstrapServerSideBlockDefinitions\(\s*/g );
	if ( ! initialize || ! definitions.length ) {
		return undefined;
	}
	// The last argument of `initializeEditor` is a new post's initial edits, which differ between
	// `post-new.php` and `post.php`.
	take( /resolve\( , /g );

	const { __unstableResolvedAssets: canvas, ...settings } = initialize.value as Fields;
	VOLATILE_SETTINGS.forEach( ( key ) => delete settings[ key ] );
	// WordPress 6.6 picks one of Gravatar's servers at random, which would look like a changed
	// setting.
	const discussion = ( settings.__experimentalDiscussionSettings ?? {} ) as Fields;
	if ( typeof discussion.avatarURL === 'string' ) {
		discussion.avatarURL = discussion.avatarURL.replace( /\/\/\d\./, '//0.' );
	}
	const { styles: canvasStyles, scripts: canvasScripts } = ( canvas ?? {} ) as Fields;

	const stylesByBlock: ServerState[ 'stylesByBlock' ] = {};
	const stylesTag = page.getElementById( 'wp-block-styles-js-after' );
	const styleCall = /registerBlockStyle\( '([^']*)', /g;
	for ( const { groups, value } of findEmbedded( stylesTag?.textContent ?? '', styleCall ) ) {
		( stylesByBlock[ groups[ 0 ] ] ??= [] ).push( value as Named );
	}

	const scripts = readScripts( page );
	const concatenated = readConcatenated( page );
	const isAfterStyles = ( { tags }: Script ) =>
		( stylesTag?.compareDocumentPosition( tags[ 0 ] ) ?? 0 ) & Node.DOCUMENT_POSITION_FOLLOWING;
	const isOthers = ( handle: string ) => {
		const script = scripts.find( ( it ) => it.handle === handle );
		return script
			? ! isCoreScript( script )
			: ! handle.startsWith( 'wp-' ) && ! concatenated.includes( handle );
	};

	const [ editor, postId ] = initialize.groups;
	const autoRegistered = values< string[] >( /window\.__unstableAutoRegisterBlocks = /g );
	const categories = values< ServerState[ 'categories' ] >( /wp\.blocks\.setCategories\( /g );
	const bindingsSources = values< Named[] >( /for \( const source of /g );
	const preloaded = values< Fields >( /createPreloadingMiddleware\( /g );

	// WordPress 6.6 prints no bindings sources, and blocks with no script are printed only if there
	// are any. Those two count as unreadable if the code that was left over mentions them.
	const mentions = ( handle: string, word: string ) =>
		codeByHandle.get( handle )?.includes( word );
	const isPostOrSiteEditor = editor === 'editPost' || editor === 'editSite';
	const isUnreadable = {
		// With no styles registered, the script is an empty function.
		'block styles':
			! Object.keys( stylesByBlock ).length &&
			( ! stylesTag || /['"]/.test( stylesTag.textContent ) ),
		'block categories': isPostOrSiteEditor && ! categories.length,
		'block bindings sources':
			! bindingsSources.length && mentions( 'wp-blocks', 'registerBlockBindingsSource' ),
		'PHP-only blocks':
			! autoRegistered.length && mentions( 'wp-block-library', 'AutoRegister' ),
		'preloaded REST responses': isPostOrSiteEditor && ! preloaded.length,
		'canvas assets': isPostOrSiteEditor && ! canvas,
	};

	return {
		editor,
		postId,
		// The first definition of a block is the one that counts.
		definitions: Object.assign( {}, ...definitions.reverse() ),
		autoRegistered: autoRegistered.flat(),
		categories: categories.at( -1 ) ?? [],
		stylesByBlock,
		scriptsAfterStyles: scripts.filter( isAfterStyles ).map( ( { key } ) => key ),
		bindingsSources: bindingsSources.flat(),
		settings,
		preloaded: Object.assign( {}, ...preloaded ),
		scripts,
		stylesheets: readStylesheets( page ),
		canvas: {
			scripts: readScripts( parseHtml( canvasScripts ) ),
			stylesheets: readStylesheets( parseHtml( canvasStyles ) ),
		},
		inlineCode: new Map(
			[ ...codeByHandle ]
				.filter( ( [ it ] ) => EXTENDED_HANDLE.test( it ) || isOthers( it ) )
				.map( ( [ handle, code ] ) => [ handle, code.replace( NONCE, '$1' ) ] )
		),
		concatenated,
		metaBoxes: describeMetaBoxes( page ),
		unreadable: Object.entries( isUnreadable ).flatMap( ( [ part, is ] ) =>
			is ? part : []
		),
	};
}
