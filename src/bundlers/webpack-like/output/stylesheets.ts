import path from 'node:path';
import type { Compiler } from 'webpack';
import { shortHash } from '../../../shared/file-state';
import { writerOf } from './writer';

/** The comment by which the client knows a stylesheet that WordPress has inlined. */
export const markerOf = ( compiler: Compiler, file: string ) =>
	`/* block-refresh ${ shortHash( path.join( compiler.outputPath, file ) ) } */`;

export function markStylesheets( compiler: Compiler ): void {
	writerOf( compiler ).add( 'mark stylesheets', ( { files } ) => {
		for ( const [ file, emitted ] of files ) {
			if ( file.endsWith( '.css' ) ) {
				const marker = Buffer.from( `\n${ markerOf( compiler, file ) }` );
				emitted.content = Buffer.concat( [ emitted.content, marker ] );
			}
		}
	} );
}
