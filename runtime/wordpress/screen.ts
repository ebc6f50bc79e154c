/** What kind of screen this is, and its parts. Globals do not tell: every admin page may load `wp.blockEditor`. */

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

/** The text of blocks, in the canvas and outside it. */
export const BLOCK_TEXT =
	'.block-editor-block-list__layout[contenteditable], .block-editor-iframe__body, ' +
	'.block-editor-writing-flow, .block-editor-rich-text__editable, .wp-block-freeform';
export const META_BOXES = '.postbox, #metaboxes';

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

/** For the canvas or a block's preview, the page that made it. Such a frame cannot be reloaded. */
export function findFrameMaker( view: Window = window ): Window | undefined {
	const parent = /^(blob|about):/.test( view.location.protocol ) ? parentOf( view ) : undefined;
	return parent && ( findFrameMaker( parent ) ?? parent );
}

interface Customizer {
	wp?: { customize?: { previewer?: { refresh(): void } } };
}

/** In the Customizer's preview, what loads it again with the unsaved settings. */
export const findPreviewer = () =>
	( parentOf( window ) as Customizer | undefined )?.wp?.customize?.previewer;
