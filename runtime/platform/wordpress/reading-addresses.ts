/**
 * Knows the addresses that only read. Any other may do something each time that it is requested, as
 * `tools.php?seed_posts=1` or `wp-login.php?reauth=1` does.
 */

const anyOf = ( names: string ) => new RegExp( `^(${ names.trim().split( /\s+/ ).join( '|' ) })$` );

const ADMIN_SCREEN = anyOf( String.raw`
	index admin edit post revision upload media-new edit-tags term edit-comments comment
	themes site-editor font-library widgets nav-menus customize plugins users user-new user-edit
	profile tools import export site-health options-[a-z]+ settings sites my-sites about` );

/** The parameters that choose an admin screen, or what it lists, and those of WordPress's notices. */
const ADMIN_PARAMETER = anyOf( String.raw`
	page tab subtab section view path id post post_type post_status taxonomy tag_ID user_id c menu
	item revision theme s m cat author role mode orderby order paged filter_action plugin_status
	comment_status classic-editor p postId postType canvas categoryId focusMode layout activeView
	search pageNumber url return autofocus\[\w+\] wp_http_referer message updated settings-updated` );

/** WordPress's public query variables, but for those of trackbacks, and its previews and lists. */
const SITE_PARAMETER = anyOf( String.raw`
	m p posts w cat withcomments withoutcomments s search exact sentence calendar page paged more
	author order orderby year monthnum day hour minute second name category_name tag author_name
	pagename page_id attachment attachment_id subpost subpost_id taxonomy term cpage post_type embed
	preview preview_id preview_nonce _thumbnail_id post_format wp_theme_preview
	query-(\d+-)?page cst replytocom unapproved moderation-hash` );

/** Campaign links and multilingual plugins put these on any address. */
const ANY_PAGES_PARAMETER = anyOf( String.raw`utm_\w+ gclid fbclid lang` );

/** An admin list's form sends `-1` if no bulk action is chosen. */
const READING_ACTION = /^action2?=(edit|editcomment|view|-1|)$/;

/** `post-new.php` only makes an auto-draft, whose address `ownAddress` gives for fetching. */
const isAdminScreen = ( script: string ) =>
	script === 'post-new' ? !! document.getElementById( 'post_ID' ) : ADMIN_SCREEN.test( script );

/** A post type or a taxonomy has a query variable of its own, which the page's classes then name. */
const isShownType = ( name: string ) =>
	[ 'single', 'tax' ].some( ( it ) => document.body?.classList.contains( `${ it }-${ name }` ) );

/** @return The script or the parameter in this page's address that is not known to only read. */
export function findUnknownPart( address: string ): string | undefined {
	const { pathname, searchParams } = new URL( address );
	const isAdmin = pathname.includes( '/wp-admin/' );
	const [ file, script = 'index' ] = /([^/]+)\.php(?=\/|$)/i.exec( pathname ) ?? [];
	if (
		isAdmin
			? ! isAdminScreen( script )
			: script !== 'index' || ( file && pathname.includes( '/wp-content/' ) )
	) {
		return file;
	}
	const onlyReads = ( [ name, value ]: [ string, string ] ) =>
		ANY_PAGES_PARAMETER.test( name ) ||
		( isAdmin
			? ADMIN_PARAMETER.test( name ) || READING_ACTION.test( `${ name }=${ value }` )
			: SITE_PARAMETER.test( name ) || isShownType( name ) );
	return [ ...searchParams ].find( ( it ) => ! onlyReads( it ) )?.join( '=' );
}
