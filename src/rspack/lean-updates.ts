import type { Compiler } from 'webpack';
import { writerOf } from '../webpack-like/output/writer';

const EMPTY_UPDATE = /^(?:"use strict";\s*)?\w+\["\w+"\]\((".*"), \{\}\);\s*$/;

/**
 * Rspack gives every chunk that holds only styles an empty update with each build, and a page would
 * fetch them all. It also has the page swap stylesheets, which our client does in every frame.
 */
export function keepUpdatesLean( compiler: Compiler ): void {
	const unchanged = new Set< unknown >();
	const stage = compiler.webpack.Compilation.PROCESS_ASSETS_STAGE_ADDITIONAL + 1;

	// As soon as they are made: to emit a file costs several calls between Rust and JavaScript.
	compiler.hooks.thisCompilation.tap( 'BlockRefresh', ( compilation ) =>
		compilation.hooks.processAssets.tap( { name: 'BlockRefresh', stage }, ( assets ) => {
			unchanged.clear();
			for ( const name of Object.keys( assets ) ) {
				const isUpdate = name.endsWith( '.hot-update.js' );
				const id =
					isUpdate && EMPTY_UPDATE.exec( String( assets[ name ].source() ) )?.[ 1 ];
				if ( id ) {
					unchanged.add( JSON.parse( id ) );
					compilation.deleteAsset( name );
				}
			}
		} )
	);

	writerOf( compiler ).add( 'trim hot updates', ( { files } ) => {
		for ( const [ file, emitted ] of files ) {
			if ( file.endsWith( '.hot-update.json' ) ) {
				const manifest = JSON.parse( emitted.content.toString() );
				const c = manifest.c.filter( ( id: unknown ) => ! unchanged.has( id ) );
				emitted.content = Buffer.from(
					JSON.stringify( { ...manifest, c, css: undefined, miniCss: undefined } )
				);
			}
		}
	} );
}
