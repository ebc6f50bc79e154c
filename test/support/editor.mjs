import { openTab, PATIENCE } from './browser.mjs';
import { trackPendingWork } from './pending-work.mjs';

const CANVAS = 'iframe[name="editor-canvas"]';

/** Opens the editor at `url`. Resolves to a tab with more helpers. */
export async function openEditor( browser, url, options ) {
	const tab = await openTab( browser, options );
	const { page } = tab;
	const editor = {
		...tab,
		...( await trackPendingWork( page ) ),
		/** A locator for the inside of the canvas iframe. */
		canvas: page.frameLocator( CANVAS ),
		/** Waits until the canvas shows the content, as is needed again after a reload. */
		ready: () =>
			editor.canvas
				.locator( '.is-root-container' )
				.first()
				.waitFor( { state: 'attached', timeout: 3 * PATIENCE } ),
		/** Calls a selector of a data store. */
		select: ( store, selector, ...args ) =>
			page.evaluate(
				( call ) => wp.data.select( call.store )[ call.selector ]( ...call.args ),
				{ store, selector, args }
			),
		/** Dispatches an action of a data store. */
		dispatch: ( store, action, ...args ) =>
			page.evaluate(
				async ( call ) =>
					void ( await wp.data.dispatch( call.store )[ call.action ]( ...call.args ) ),
				{ store, action, args }
			),
		/** The markup that saving would store. */
		content: () => editor.select( 'core/editor', 'getEditedPostContent' ),
		/** Appends a new block and resolves to its client id. */
		insertBlock: ( name, attributes = {} ) =>
			page.evaluate(
				( args ) => {
					const block = wp.blocks.createBlock( ...args );
					wp.data.dispatch( 'core/block-editor' ).insertBlocks( block );
					return block.clientId;
				},
				[ name, attributes ]
			),
	};
	try {
		await tab.visit( url );
		await editor.ready();
	} catch ( cause ) {
		await tab.close();
		const console = tab.logged( /./ ).join( '\n' );
		throw new Error( `The editor at ${ url } did not open:\n${ console }`, { cause } );
	}
	return editor;
}

/** Opens a new post that holds `content` in the post editor. */
export async function openPostEditor(
	browser,
	site,
	{ content, status = 'publish', ...options } = {}
) {
	const id = await site.createPost( content, { post_status: status } );
	return openEditor(
		browser,
		`${ site.url }/wp-admin/post.php?post=${ id }&action=edit`,
		options
	);
}

/** The same for a new template of the active block theme, in the site editor. */
export async function openSiteEditor( browser, site, { content, ...options } = {} ) {
	const id = await site.createPost( content, { post_type: 'wp_template' } );
	const postId = await site.php( `
		wp_set_object_terms( ${ id }, get_stylesheet(), 'wp_theme' );
		return get_stylesheet() . '//' . get_post( ${ id } )->post_name;` );
	const query = new URLSearchParams( { postType: 'wp_template', postId, canvas: 'edit' } );
	return openEditor( browser, `${ site.url }/wp-admin/site-editor.php?${ query }`, options );
}
