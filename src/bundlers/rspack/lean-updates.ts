import type { Compiler } from 'webpack';

const EMPTY_UPDATE = /^(?:"use strict";\s*)?\w+\["\w+"\]\((".*"), \{\}\);\s*$/;

/**
 * Rspack gives every chunk that holds only styles an empty update with each build, and a page would
 * fetch them all. It also has the page swap stylesheets, which our client does in every frame.
 */
export function keepUpdatesLean( compiler: Compiler ): void {
	const { Compilation, sources } = compiler.webpack;
	const stage = Compilation.PROCESS_ASSETS_STAGE_ADDITIONAL + 1;

	compiler.hooks.thisCompilation.tap( 'BlockRefresh', ( compilation ) => {
		const { processAssets } = compilation.hooks;
		const empty: string[] = [];
		processAssets.tap( { name: 'BlockRefresh', stage }, ( assets ) => {
			const names = Object.keys( assets );
			const unchanged = new Set< unknown >();
			for ( const name of names.filter( ( it ) => it.endsWith( '.hot-update.js' ) ) ) {
				const id = EMPTY_UPDATE.exec( String( assets[ name ].source() ) )?.[ 1 ];
				if ( id ) {
					unchanged.add( JSON.parse( id ) );
					empty.push( name );
				}
			}
			for ( const name of names.filter( ( it ) => it.endsWith( '.hot-update.json' ) ) ) {
				const manifest = JSON.parse( String( assets[ name ].source() ) );
				const c = manifest.c.filter( ( id: unknown ) => ! unchanged.has( id ) );
				const text = JSON.stringify( {
					...manifest,
					c,
					css: undefined,
					miniCss: undefined,
				} );
				compilation.updateAsset( name, new sources.RawSource( text ) );
			}
		} );
		// Deleting is slow, so it waits until pages have been sent the update. Emitting would be slower.
		processAssets.tap( { name: 'BlockRefresh', stage: stage + 2 }, () =>
			empty.forEach( ( name ) => compilation.deleteAsset( name ) )
		);
	} );
}
