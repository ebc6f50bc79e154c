// The PHP file that WordPress loads first of a theme or a plugin, which is where `init` adds its line.
import fs from 'node:fs';
import path from 'node:path';
import { CONNECT_FILE } from './assets';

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
	const pattern = new RegExp(
		`^(?:\\xEF\\xBB\\xBF)?(?:[ \\t]*<\\?php)?[ \\t/*#@]*${ field }:(.*)$`,
		'im'
	);
	const value = pattern.exec( read( file ).slice( 0, HEADER_BYTES ) )?.[ 1 ];
	return value?.replace( /\s*(\*\/|\?>).*/, '' ).trim();
}

const phpFilesIn = ( folder: string ) =>
	fs.existsSync( folder )
		? fs.readdirSync( folder ).filter( ( it ) => it.endsWith( '.php' ) )
		: [];

/** @return Its name, or nothing if the folder is neither. A theme may not have the file yet. */
export function findMainFile( folder: string ): string | undefined {
	if ( headerOf( path.join( folder, 'style.css' ), 'Theme Name' ) ) {
		return 'functions.php';
	}
	return phpFilesIn( folder ).find( ( it ) =>
		headerOf( path.join( folder, it ), 'Plugin Name' )
	);
}

/** The name of the folder of a child theme's parent. */
export const findParentTheme = ( folder: string ): string | undefined =>
	headerOf( path.join( folder, 'style.css' ), 'Template' ) || undefined;

export const hasConnectLine = ( folder: string ): boolean =>
	phpFilesIn( folder ).some( ( it ) => read( path.join( folder, it ) ).includes( CONNECT_FILE ) );
