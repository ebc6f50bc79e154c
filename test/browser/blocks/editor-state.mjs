// What a developer has in the editor when they save a file, and must still have afterwards.
import { expect } from 'vitest';
import { eventually } from '../../support/eventually.mjs';

export const instancesOf = ( editor, name ) => editor.canvas.locator( `[data-type="${ name }"]` );

/** Gives each instance of the block some component state. */
export async function clickCounters( editor, name ) {
	const counters = instancesOf( editor, name ).locator( 'button' );
	await eventually( () => counters.count() ).toBe( 2 );
	await counters.evaluateAll( ( buttons ) => buttons.forEach( ( button ) => button.click() ) );
	await eventually( () => counters.allTextContents() ).toEqual( [ 'Clicks: 1', 'Clicks: 1' ] );
}

/**
 * Replaces the content with two instances of the block, one of them nested, then scrolls to the
 * first and types `typed` into the middle of its text.
 */
export async function startWriting( editor, name, typed ) {
	const { page } = editor;
	await page.evaluate( ( blockName ) => {
		const { createBlock } = wp.blocks;
		const spacer = () => createBlock( 'core/spacer', { height: '1000px' } );
		const block = () => createBlock( blockName, { text: 'Hello' } );
		wp.data
			.dispatch( 'core/block-editor' )
			.resetBlocks( [
				spacer(),
				block(),
				createBlock( 'core/group', {}, [ block() ] ),
				spacer(),
			] );
	}, name );
	await clickCounters( editor, name );
	await instancesOf( editor, name )
		.locator( '[contenteditable]' )
		.first()
		.evaluate( ( field ) => {
			field.scrollIntoView( { block: 'center', behavior: 'instant' } );
			field.focus();
			field.ownerDocument.getSelection().collapse( field.firstChild, 2 );
		} );
	const caret = async () =>
		( await editor.select( 'core/block-editor', 'getSelectionStart' ) ).offset;
	await eventually( caret ).toBe( 2 );
	await page.keyboard.insertText( typed );
	await eventually( caret ).toBe( 2 + typed.length );
}

export function readState( editor ) {
	return editor.page.evaluate( () => {
		const blocks = wp.data.select( 'core/block-editor' );
		const core = wp.data.select( 'core' );
		const canvas = document.querySelector( 'iframe[name="editor-canvas"]' ).contentDocument;
		const { anchorNode, anchorOffset } = canvas.getSelection();
		const field = anchorNode?.parentElement?.closest( '.rich-text' );
		return {
			blocks: blocks.getClientIdsWithDescendants().map( ( clientId ) => ( {
				clientId,
				text: blocks.getBlockAttributes( clientId ).text,
				isValid: blocks.isBlockValid( clientId ),
			} ) ),
			selection: [ blocks.getSelectionStart(), blocks.getSelectionEnd() ],
			caret: field && {
				text: anchorNode.textContent,
				offset: anchorOffset,
				hasFocus: canvas.hasFocus() && canvas.activeElement.contains( field ),
			},
			scroll: Math.round( canvas.defaultView.scrollY ),
			counters: [ ...canvas.querySelectorAll( '[data-type^="test/"] > button' ) ].map(
				( button ) => button.textContent
			),
			isDirty: wp.data.select( 'core/editor' ).isEditedPostDirty(),
			hasUndo: core.hasUndo(),
			hasRedo: core.hasRedo(),
		};
	} );
}

/** One undo takes back the typing, so no update has added a step or cleared the history. */
export async function expectTypingIsLastUndoStep( editor, typed ) {
	expect( await editor.content() ).toContain( typed );
	await editor.dispatch( 'core', 'undo' );
	await eventually( editor.content ).not.toContain( typed );
	await editor.dispatch( 'core', 'redo' );
	await eventually( editor.content ).toContain( typed );
}

/** What is registered, in order. Functions are left out: the scenarios see them run. */
export function readRegistries( editor ) {
	return editor.page.evaluate( () => {
		const blocks = wp.data.select( 'core/blocks' );
		const handlers = ( hooks ) =>
			Object.fromEntries(
				Object.entries( hooks )
					.map( ( [ hook, { handlers = [] } ] ) => [
						hook,
						handlers.map( ( { namespace } ) => namespace ),
					] )
					.filter( ( [ , names ] ) =>
						names.some( ( name ) => name.startsWith( 'test/' ) )
					)
			);
		const types = blocks.getBlockTypes();
		const registries = {
			blockNames: types.map( ( { name } ) => name ),
			blockTypes: types.map( ( { name, title, keywords, attributes, supports } ) => ( {
				...{ name, title, keywords, attributes, supports },
				styles: blocks.getBlockStyles( name )?.map( ( style ) => style.label ) ?? [],
				variations: blocks.getBlockVariations( name )?.map( ( item ) => item.title ) ?? [],
			} ) ),
			defaultBlock: blocks.getDefaultBlockName(),
			collections: blocks.getCollections(),
			filters: handlers( wp.hooks.filters ),
			actions: handlers( wp.hooks.actions ),
			plugins: wp.plugins.getPlugins().map( ( { name } ) => name ),
			formats: wp.data
				.select( 'core/rich-text' )
				.getFormatTypes()
				.map( ( { name, title } ) => [ name, title ] ),
		};
		return JSON.parse( JSON.stringify( registries ) );
	} );
}
