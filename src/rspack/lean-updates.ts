import type { Compiler } from 'webpack';
import { writerOf } from '../webpack-like/output/writer';

const EMPTY_UPDATE = /^(?:"use strict";\s*)?\w+\["\w+"\]\((".*"), \{\}\);\s*$/;

/**
 * Rspack gives every chunk that holds only styles an empty update with each build, and a page would
 * fetch them all. It also has the page swap stylesheets, which our client does in every frame.
 */
export function keepUpdatesLean( compiler: Compiler ): void {
	writerOf( compiler ).beforeWrite.push( ( { files } ) => {
		const unchanged = new Set< unknown >();
		for ( const [ file, { content } ] of files ) {
			const isSmallUpdate = file.endsWith( '.hot-update.js' ) && content.length < 1000;
			const id = isSmallUpdate && EMPTY_UPDATE.exec( content.toString() )?.[ 1 ];
			if ( id ) {
				unchanged.add( JSON.parse( id ) );
				files.delete( file );
			}
		}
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
