// No page shows a syntax error in PHP that it does not load. This machine's PHP can, if it has one.
import { exec } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import type { Project } from '../project';
import type { Failure } from './change-log';
import { readIfPresent } from './disk';
import { printable } from './outcomes';

/** Each file takes a process, so a checkout is not checked whole. */
const MAX_FILES = 20;
/** The settings make every PHP print its error in the same way. */
const LINT = 'php -d display_errors=stdout -d html_errors=0 -d log_errors=0 -l';
const ERROR = /^((?:Parse|Fatal) error: .*) in .* on line (\d+)\s*$/m;

/**
 * Resolves to what PHP prints, which is nothing if it is not installed. It does not run the file. On
 * Windows `php` may be a batch file, which takes a shell, so the command holds no name of the user's.
 */
const lint = ( file: string ) =>
	new Promise< string >( ( resolve ) =>
		exec( LINT, { timeout: 5000, windowsHide: true }, ( error, stdout ) =>
			resolve( error ? stdout : '' )
		)
			// Without PHP, nothing reads it.
			.stdin?.on( 'error', () => {} )
			.end( readIfPresent( file ) ?? '' )
	);

/** @param names Of saved files, as messages give them. */
export async function findPhpSyntaxError(
	names: string[],
	{ root, themes }: Project
): Promise< Failure | undefined > {
	for ( const name of names.filter( ( it ) => it.endsWith( '.php' ) ).slice( 0, MAX_FILES ) ) {
		// A theme's files are named from its folder, so a name may fit several. Then none is blamed.
		const [ file, ...others ] = [ ...new Set( [ root, ...themes ] ) ]
			.map( ( folder ) => path.resolve( folder, name ) )
			.filter( ( it ) => fs.existsSync( it ) );
		const output = file && ! others.length ? await lint( file ) : '';
		const [ , error, line ] = ERROR.exec( output ) ?? [];
		if ( error ) {
			const text = `${ name } does not parse with this machine's PHP, at line ${ line }. ${ error }`;
			return { text: printable( text ) };
		}
	}
	return undefined;
}
