import { expect, onTestFinished } from 'vitest';
import { createCompiler } from './compiler.mjs';
import { loadPage } from './page.mjs';

const IMPORTS = {
	blocks: 'registerBlockType, unregisterBlockType, getBlockType, registerBlockStyle, unregisterBlockStyle, registerBlockVariation, unregisterBlockVariation, registerBlockCollection, registerBlockBindingsSource, getCategories, setCategories, updateCategory, setGroupingBlockName',
	hooks: 'addFilter, removeFilter, addAction, removeAction',
	data: 'register, createReduxStore, subscribe, useSelect',
	plugins: 'registerPlugin, unregisterPlugin',
	'rich-text': 'registerFormatType, unregisterFormatType',
	element: 'createElement, createRoot, useState',
};

/** Adds the imports of the WordPress functions that the code calls. */
export function withImports( code ) {
	const lines = Object.entries( IMPORTS ).flatMap( ( [ name, functions ] ) => {
		const used = functions.split( ', ' ).filter( ( it ) => code.includes( `${ it }(` ) );
		return used.length ? `import { ${ used } } from '@wordpress/${ name }';` : [];
	} );
	if ( code.includes( 'domReady(' ) ) {
		lines.push( "import domReady from '@wordpress/dom-ready';" );
	}
	return [ ...lines, code ].join( '\n' );
}

/** From `{ index: code }` to `{ 'src/index.js': code }`. Other names keep their extension. */
export const toFiles = ( sources ) =>
	Object.fromEntries(
		Object.entries( sources ).map( ( [ name, code ] ) => [
			`src/${ name }${ name.includes( '.' ) ? '' : '.js' }`,
			typeof code === 'string' && ! /module\.exports/.test( code )
				? withImports( code )
				: code,
		] )
	);

/** Builds the sources and loads them. `patch( sources )` saves files and applies the update. */
export async function load( sources, { entries, library, ...pageOptions } = {} ) {
	const build = createCompiler( toFiles( sources ), { entries, library } );
	const pages = [];
	onTestFinished( () => {
		pages.forEach( ( page ) => page.close() );
		return build.remove();
	} );
	const open = async ( options ) => {
		pages.push( await loadPage( [ build ], { ...pageOptions, ...options } ) );
		return pages.at( -1 );
	};

	expect( ( await build.compile() ).toJson( 'errors-only' ).errors ).toEqual( [] );
	const page = await open();
	return Object.assign( page, {
		build,
		loadAgain: open,
		async patch( edits, { reloads = 0 } = {} ) {
			page.lines.length = 0;
			build.project.write( toFiles( edits ) );
			await build.compile();
			expect( await page.update(), 'the edit changed no module' ).not.toBeNull();
			expect( page.reloads, page.lines.join( '\n' ) ).toBe( reloads );
		},
	} );
}

/** The source of a call that registers a block. */
export const block = ( name, settings = '' ) =>
	`registerBlockType( 'acme/${ name }', { apiVersion: 3, title: '${ name }', ${ settings } } );`;
