// WordPress takes a `theme.json`, a style variation or a `block.json` that it cannot parse for an empty
// one, and answers with a page that has lost the theme's styles or the block. Open pages must not follow it there.
import fs from 'node:fs';
import path from 'node:path';
import { parse, printParseErrorCode, type ParseError } from 'jsonc-parser';
import type { Project } from '../project';
import { isBlockJson } from '../shared/block-json';
import { decodeForPhp } from '../shared/text';
import type { ChangeLog } from './change-log';
import { readIfPresent } from './disk';
import type { Problems } from './problems';

const THEME_JSON = /^(|.*?\/)(theme\.json|styles\/.*\.json)$/;

function describeSyntaxError( text: string ): string | undefined {
	const errors: ParseError[] = [];
	parse( text, errors, { disallowComments: true } );
	if ( ! errors.length ) {
		return undefined;
	}
	const [ { error, offset } ] = errors;
	const comma = /^[}\]]/.test( text.slice( offset ) )
		? text.slice( 0, offset ).search( /,\s*$/ )
		: -1;
	const lines = text.slice( 0, comma < 0 ? offset : comma ).split( '\n' );
	// The parser's names for errors are words run together, as in "CommaExpected".
	const words = printParseErrorCode( error )
		.replace( /\B[A-Z]/g, ' $&' )
		.toLowerCase();
	return (
		`is not valid JSON at line ${ lines.length }, column ${ lines.at( -1 )!.length + 1 }: ` +
		( comma < 0 ? words : 'remove the trailing comma' )
	);
}

/** Why PHP cannot use this text, as the rest of a sentence that starts with the file. */
function findJsonFault( text: string ): string | undefined {
	if ( ! text.trim() ) {
		return 'is empty';
	}
	try {
		return JSON.parse( text )?.constructor === Object ? undefined : 'has to hold a JSON object';
	} catch ( error ) {
		return describeSyntaxError( text ) ?? `is not valid JSON: ${ ( error as Error ).message }`;
	}
}

function findFault( bytes: Buffer, file: string ): string | undefined {
	try {
		const fault = findJsonFault( decodeForPhp( bytes, file ) );
		return fault && `${ file } ${ fault }.`;
	} catch ( error ) {
		return ( error as Error ).message;
	}
}

/** Reports each such file that is saved broken before pages hear of the save, and clears it when it is fixed. */
export function checkThemeJson( project: Project, log: ChangeLog, problems: Problems ): void {
	const isTheme = ( folder: string ) =>
		[ 'theme.json', 'style.css' ].some( ( name ) =>
			fs.existsSync( path.join( folder, name ) )
		);

	log.prependListener( 'change', ( { change: { type, file } } ) => {
		const [ , prefix ] = THEME_JSON.exec( file ) ?? [];
		if ( type !== 'server' || ( prefix === undefined && ! isBlockJson( file ) ) ) {
			return;
		}
		const fault = [ ...new Set( [ ...project.themes, project.root ] ) ]
			.filter(
				( folder ) => isBlockJson( file ) || isTheme( path.resolve( folder, prefix ) )
			)
			.map( ( folder ) => readIfPresent( path.resolve( folder, file ) ) )
			.map( ( bytes ) => bytes && findFault( bytes, file ) )
			.find( Boolean );
		if ( fault ) {
			const text = `${ fault } Open pages keep the last working version, and changes to PHP and templates wait until it is fixed.`;
			problems.report( file, text, { breaksSite: true } );
		} else {
			problems.clear( file );
		}
	} );
}
