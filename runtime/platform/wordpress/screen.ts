/**
 * Finds out from WordPress's markup what kind of screen this is, and where its parts are. The
 * globals do not tell, since any admin page may load `wp.blockEditor`.
 */

function parentOf( view: Window ): Window | undefined {
	try {
		return view.parent !== view && view.parent.document ? view.parent : undefined;
	} catch {
		// It is another origin's page.
		return undefined;
	}
}

/** Whether this page is the post, site or widgets editor. */
export const isEditor = ( view: Window = window ): boolean =>
	!! view.document.body?.matches( '.block-editor-page, .site-editor-php' );

export const isAdmin = (): boolean => location.pathname.includes( '/wp-admin/' );

/** Selects the background of an admin screen, and the parts of it that only lead elsewhere. */
export const ADMIN_CHROME =
	'html, body:not([contenteditable]), #wpwrap, #wpcontent, #wpbody, #wpbody-content, .wrap, ' +
	'.wrap > h1, #adminmenumain *, #wpadminbar *, #wpfooter, .nav-tab, [role=tab], [role=tab] *';

/** Such as `post`, `page` or `site-editor`. */
export const screenName = (): string => String( Reflect.get( window, 'pagenow' ) ?? '' );

/** Selects the editable text of blocks, inside the canvas frame or outside it. */
export const BLOCK_TEXT =
	'.block-editor-block-list__layout[contenteditable], .block-editor-iframe__body, ' +
	'.block-editor-writing-flow, .block-editor-rich-text__editable, .wp-block-freeform';
export const RICH_TEXT = '.block-editor-rich-text__editable';
export const SIDEBAR = '.interface-complementary-area';
export const META_BOXES = '.postbox > .inside';

/** The blocks in whose place the editor says "This block has encountered an error". */
export const countCrashedBlocks = (): number =>
	( findCanvas()?.contentDocument ?? document ).getElementsByClassName(
		'block-editor-block-list__block-crash-warning'
	).length;

export const findCanvas = () =>
	document.querySelector< HTMLIFrameElement >( 'iframe[name="editor-canvas"]' );

/** The canvas is a frame, unless the post has a block that cannot be in one. */
export function findScroller(): Element | null | undefined {
	const frame = findCanvas();
	return frame
		? frame.contentDocument?.scrollingElement
		: document.querySelector( '.interface-interface-skeleton__content' );
}

export const hasDrawnBlocks = (): boolean =>
	!! findScroller()?.querySelector( '.is-root-container' );

/**
 * If this frame is the canvas or a block preview, returns the editor page that created it. Such a
 * frame has no URL to reload.
 */
export function findFrameMaker( view: Window = window ): Window | undefined {
	const parent = /^(blob|about):/.test( view.location.protocol ) ? parentOf( view ) : undefined;
	return parent && ( findFrameMaker( parent ) ?? parent );
}

interface Customizer {
	wp?: {
		customize?: {
			previewer?: { refresh(): void };
			state?( name: 'saved' ): { get(): boolean | undefined } | undefined;
		};
	};
}

/**
 * In the Customizer's preview frame, returns the object that can reload the frame with the unsaved
 * settings.
 */
export const findPreviewer = () =>
	( parentOf( window ) as Customizer | undefined )?.wp?.customize?.previewer;

export const hasUnsavedCustomizations = (): boolean =>
	( window as Customizer ).wp?.customize?.state?.( 'saved' )?.get() === false;
