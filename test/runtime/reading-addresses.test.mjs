// A page is requested again only if all of its address is known to only read.
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { JSDOM } from 'jsdom';
import { expect, it } from 'vitest';

const [ bundle ] = buildSync( {
	entryPoints: [
		fileURLToPath(
			new URL( '../../runtime/platform/wordpress/reading-addresses.ts', import.meta.url )
		),
	],
	bundle: true,
	write: false,
	globalName: 'exported',
} ).outputFiles;

function findUnknownPart( path, markup = '' ) {
	const { window } = new JSDOM( markup, { runScripts: 'outside-only' } );
	const { findUnknownPart: find } = window.eval( `${ bundle.text }; exported` );
	return find( `https://acme.test/site${ path }` );
}

it.each( [
	[ '/' ],
	[ '/2020/01/hello/page/2/?utm_source=mail&utm_campaign=0123456789' ],
	[ '/index.php/hello/' ],
	[ '/?p=5&preview=true&preview_id=5&preview_nonce=0123456789&_thumbnail_id=-1' ],
	[ '/?s=0123456789&post_type=book&paged=2' ],
	[ '/?cat=3&m=202001&query-7-page=2&cst' ],
	[ '/?book=dune', '<body class="single single-book">' ],
	[ '/?genre=verse', '<body class="archive tax-genre">' ],
	[ '/wp-admin/' ],
	[ '/wp-admin/options-general.php?page=acme&tab=mail&settings-updated=true' ],
	[ '/wp-admin/admin.php?page=wc-orders&action=edit&id=7' ],
	[ '/wp-admin/edit.php?s&post_status=all&action=-1&m=0&filter_action=Filter&action2=-1' ],
	[ '/wp-admin/post.php?post=5&action=edit' ],
	[ '/wp-admin/post-new.php?post_type=page', '<input id="post_ID" value="5">' ],
	[ '/wp-admin/site-editor.php?p=%2Fwp_template%2Facme%2F%2Findex&canvas=edit' ],
	[ '/wp-admin/customize.php?autofocus[section]=colors&return=%2F' ],
	[ '/wp-admin/network/sites.php' ],
] )( '%s only reads', ( path, markup ) => {
	expect( findUnknownPart( path, markup ) ).toBeUndefined();
} );

it.each( [
	[ '/wp-admin/tools.php?seed_posts=1', 'seed_posts=1' ],
	[ '/wp-admin/admin.php?page=wc-orders&action=new', 'action=new' ],
	[ '/wp-admin/post.php?post=5&action=trash', 'action=trash' ],
	[ '/wp-admin/edit.php?action=-1&action2=trash', 'action2=trash' ],
	[ '/wp-admin/post-new.php', 'post-new.php' ],
	[ '/wp-admin/upgrade.php', 'upgrade.php' ],
	[ '/wp-admin/admin-post.php', 'admin-post.php' ],
	[ '/wp-login.php?reauth=1', 'wp-login.php' ],
	[ '/wp-activate.php', 'wp-activate.php' ],
	[ '/wp-content/plugins/acme/run.php/now', 'run.php' ],
	[ '/wp-content/plugins/acme/index.php', 'index.php' ],
	[ '/?add-to-cart=5', 'add-to-cart=5' ],
	[ '/?p=5&vote', 'vote=' ],
	[ '/?action=edit', 'action=edit' ],
	[ '/?book=dune', 'book=dune' ],
] )( '%s may act', ( path, part ) => {
	expect( findUnknownPart( path ) ).toBe( part );
} );
