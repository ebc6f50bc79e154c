// Reads an editor, and compares it with a fresh load of the same page.
import { expect } from 'vitest';
import { openEditor } from '../../support/editor.mjs';
import { eventually } from '../../support/eventually.mjs';
import { readRegistries } from '../blocks/editor-state.mjs';

export const styleOf = ( locator, property ) => () =>
	locator.first().evaluate( ( element, name ) => getComputedStyle( element )[ name ], property );

/** All that PHP and the theme's files decide. */
async function readServersPart( editor ) {
	const rest = await editor.page.evaluate( async () => {
		const [ blocks, core ] = [
			wp.data.select( 'core/blocks' ),
			wp.data.resolveSelect( 'core' ),
		];
		const settings = wp.data.select( 'core/block-editor' ).getSettings();
		const canvas = document.querySelector( 'iframe[name="editor-canvas"]' ).contentDocument;
		const ownSheets = ( page ) =>
			[ ...page.querySelectorAll( 'link[href*="/themes/"], style[id^="acme"]' ) ].map(
				( it ) => ( it.href ? new URL( it.href ).pathname : it.textContent )
			);
		const { color, backgroundColor } = getComputedStyle( canvas.body );
		const { color: colors, typography } = settings.__experimentalFeatures;
		const part = {
			types: blocks.getBlockTypes().filter( ( { name } ) => name.startsWith( 'acme/' ) ),
			categories: blocks.getCategories(),
			sources: Object.entries( wp.blocks.getBlockBindingsSources?.() ?? {} ),
			presets: [ colors.palette, typography.fontSizes ],
			settings: [ settings.bodyPlaceholder, settings.allowedBlockTypes, settings.colors ],
			canvas: { color, backgroundColor },
			stylesheets: [ ownSheets( document ), ownSheets( canvas ) ],
			patterns: ( await core.getBlockPatterns() ).filter( ( it ) =>
				it.name.startsWith( 'acme/' )
			),
			patternCategories: await core.getBlockPatternCategories(),
			globalStyles: await core.__experimentalGetCurrentThemeBaseGlobalStyles(),
			variations: await core.__experimentalGetCurrentThemeGlobalStylesVariations(),
		};
		return JSON.parse( JSON.stringify( part ) );
	} );
	return { ...( await readRegistries( editor ) ), ...rest };
}

/** Has the editor ask for all that it may ask for later, so that a test sees it follow. */
export const warmUp = readServersPart;

/** @param {Function} [readMore] Takes an editor, and reads what else has to be equal. */
export async function expectAsFreshLoad( browser, editor, readMore = () => {} ) {
	const read = async ( it ) => [ await readServersPart( it ), await readMore( it ) ];
	const fresh = await openEditor( browser, editor.page.url() );
	try {
		await eventually( async () => {
			expect( await read( editor ) ).toEqual( await read( fresh ) );
			return true;
		} ).toBe( true );
	} finally {
		await fresh.close();
	}
}

/** Types into the middle of the first paragraph, as a user who is at work. */
export async function startTyping( editor, typed ) {
	await editor.canvas.locator( '[data-type="core/paragraph"]' ).first().click();
	await editor.page.keyboard.press( 'Home' );
	await editor.page.keyboard.press( 'ArrowRight' );
	const caret = async () =>
		( await editor.select( 'core/block-editor', 'getSelectionStart' ) ).offset;
	await eventually( caret ).toBe( 1 );
	await editor.page.keyboard.insertText( typed );
	await eventually( caret ).toBe( 1 + typed.length );
	await editor.canvas
		.locator( '[data-type="core/paragraph"]' )
		.first()
		.evaluate( ( field ) => {
			field.isTheOriginal = true;
		} );
}

/** What that user has, and must still have after any save of a file. */
export const readWork = ( editor ) =>
	editor.page.evaluate( () => {
		const canvas = document.querySelector( 'iframe[name="editor-canvas"]' ).contentDocument;
		const field = canvas.querySelector( '[data-type="core/paragraph"]' );
		return {
			text: field.textContent,
			isMounted: field.isTheOriginal,
			caret: canvas.getSelection().anchorOffset,
			selection: wp.data.select( 'core/block-editor' ).getSelectionStart(),
			hasUndo: wp.data.select( 'core' ).hasUndo(),
		};
	} );

/** The titles that the inserter offers for a search. It takes the focus, so it is for a test's end. */
export async function searchInserter( { page }, term, kind = 'Blocks' ) {
	const list = kind === 'Blocks' ? 'types' : 'patterns';
	const toggle = page.locator( '.editor-document-tools__inserter-toggle' );
	if ( ( await toggle.getAttribute( 'aria-pressed' ) ) !== 'true' ) {
		await toggle.click();
	}
	await page.getByRole( 'tab', { name: kind } ).click();
	await page.locator( '.block-editor-inserter__search input' ).fill( term );
	return {
		titles: () =>
			page
				.locator( `.block-editor-inserter__menu .block-editor-block-${ list }-list__item` )
				.evaluateAll( ( items ) => items.map( ( it ) => it.ariaLabel || it.textContent ) ),
		close: () => toggle.click(),
	};
}
