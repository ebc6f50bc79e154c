// The PHP file that WordPress loads first of a theme or a plugin, which is where `init` adds its line.
import fs from 'node:fs';
import path from 'node:path';
import { asPhpReads, withoutMark } from '../shared/text';
import { CONNECT_FILE } from './assets';
import { namesFile } from './php-code';

/** WordPress looks for a header in the first 8 KB of a file. */
const HEADER_BYTES = 8192;

function read( file: string ): string {
	try {
		return fs.readFileSync( file, 'latin1' );
	} catch {
		return '';
	}
}

function headerOf( file: string, field: string ): string | undefined {
	const pattern = new RegExp( `^(?:[ \\t]*<\\?php)?[ \\t/*#@]*${ field }:(.*)$`, 'im' );
	const value = pattern.exec( withoutMark( read( file ).slice( 0, HEADER_BYTES ) ) )?.[ 1 ];
	return value?.replace( /\s*(\*\/|\?>).*/, '' ).trim();
}

const phpFilesIn = ( folder: string ) =>
	fs.existsSync( folder )
		? fs.readdirSync( folder ).filter( ( it ) => it.endsWith( '.php' ) )
		: [];

/**
 * WordPress lists each file that has the header as a plugin, a stray copy too. One that is named
 * after the folder is taken for the real one. A theme may not have its file yet.
 */
export function findMainFiles( folder: string ): string[] {
	if ( findThemeName( folder ) ) {
		return [ 'functions.php' ];
	}
	const all = phpFilesIn( folder )
		.filter( ( it ) => headerOf( path.join( folder, it ), 'Plugin Name' ) )
		.sort( ( a, b ) => a.length - b.length );
	const named = `${ path.basename( folder ) }.php`;
	return all.includes( named ) ? [ named ] : all;
}

/** @return Its name, or nothing if the folder is neither a theme nor a plugin. */
export const findMainFile = ( folder: string ): string | undefined => findMainFiles( folder )[ 0 ];

/** For a folder that seems to be neither. Throws if that may be because its header is in UTF-16. */
export function checkHeaderFiles( folder: string ): void {
	for ( const name of [ 'style.css', ...phpFilesIn( folder ) ] ) {
		const start = read( path.join( folder, name ) ).slice( 0, HEADER_BYTES );
		asPhpReads( Buffer.from( start, 'latin1' ), name );
	}
}

export const findThemeName = ( folder: string ): string | undefined =>
	headerOf( path.join( folder, 'style.css' ), 'Theme Name' ) || undefined;

/** The name of the folder of a child theme's parent. */
export const findParentTheme = ( folder: string ): string | undefined =>
	headerOf( path.join( folder, 'style.css' ), 'Template' ) || undefined;

/** @param main Only this file counts, and those beside it that it names. */
export function hasConnectLine( folder: string, main?: string ): boolean {
	const names = ( from: string, file: string ) =>
		namesFile( read( path.join( folder, from ) ), file );
	return phpFilesIn( folder ).some(
		( it ) => names( it, CONNECT_FILE ) && ( ! main || it === main || names( main, it ) )
	);
}
