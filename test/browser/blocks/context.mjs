import { expect } from 'vitest';
import { eventually } from '../../support/eventually.mjs';
import { PATIENCE } from '../../support/index.mjs';
import { instancesOf } from './editor-state.mjs';
import { inFolder } from './fixture.mjs';

const UPDATE = /^\[block-refresh\] (Swapped|Refreshed)/;

/** What a scenario works with. File names are relative to its folder, `src/<id>`. */
export function createContext( id, project, editor ) {
	const name = `test/${ id }`;
	const firstLine = editor.lines.length;
	const reloadsBefore = editor.reloads();
	let updates = 0;

	const context = {
		name,
		editor,
		page: editor.page,
		instances: instancesOf( editor, name ),
		/** The console since the scenario began. */
		lines: () => editor.lines.slice( firstLine ),
		logged: ( pattern ) =>
			context
				.lines()
				.map( ( { text } ) => text )
				.filter( ( text ) => pattern.test( text ) ),
		reloads: () => editor.reloads() - reloadsBefore,

		/** Changes files and waits for nothing. */
		edit: ( file, ...change ) => project.edit( `src/${ id }/${ file }`, ...change ),
		editSlowly: ( file, ...change ) => project.editSlowly( `src/${ id }/${ file }`, ...change ),
		write: ( files ) => project.write( inFolder( `src/${ id }`, files ) ),

		/** Changes files with `change()`, waits for the update, and returns its console line. */
		async update( change ) {
			await change();
			updates++;
			await expect
				.poll( () => context.reloads() > 0 || context.logged( UPDATE ).length >= updates, {
					timeout: PATIENCE / 2,
					interval: 20,
					message: 'The page announces an update',
				} )
				.toBe( true );
			expect( context.reloads(), 'Reloads' ).toBe( 0 );
			return context.logged( UPDATE ).at( -1 );
		},
		/** An update that replaces `search` in one file. */
		swap: ( file, search, replacement ) =>
			context.update( () => context.edit( file, search, replacement ) ),
		/**
		 * Makes the edits, a file each, at once, and waits until `isApplied()` has passed. Resolves to
		 * the number of updates that this took.
		 */
		async saveAll( edits, isApplied ) {
			const before = updates;
			await context.update( () => edits.forEach( ( each ) => context.edit( ...each ) ) );
			await isApplied();
			await editor.settle();
			updates = context.logged( UPDATE ).length;
			return updates - before;
		},
		expectOneLinePerUpdate: () =>
			expect( context.logged( UPDATE ), 'Updates' ).toHaveLength( updates ),

		/** Waits until both instances of the block, the selected and the nested one, show `text`. */
		shows: ( text ) =>
			eventually( () => context.instances.allTextContents() ).toEqual(
				Array( 2 ).fill( expect.stringContaining( text ) )
			),
		blockType: ( blockName = name ) =>
			editor.select( 'core/blocks', 'getBlockType', blockName ),
		styles: async ( blockName = name ) =>
			( ( await editor.select( 'core/blocks', 'getBlockStyles', blockName ) ) ?? [] ).map(
				( style ) => style.label
			),
		variations: async ( blockName = name ) =>
			( ( await editor.select( 'core/blocks', 'getBlockVariations', blockName ) ) ?? [] ).map(
				( variation ) => variation.title
			),
		applyFilters: ( hook, value = '' ) =>
			editor.page.evaluate( ( args ) => wp.hooks.applyFilters( ...args ), [ hook, value ] ),
		/** The value of a global in the page. */
		global: ( key ) => editor.page.evaluate( ( property ) => window[ property ], key ),
	};
	return context;
}
