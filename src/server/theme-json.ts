// WordPress takes a `theme.json` or a style variation that it cannot parse for an empty one, and
// answers with a page that has lost the theme's styles. Open pages must not follow it there.
import fs from 'node:fs';
import path from 'node:path';
import { parse, printParseErrorCode, type ParseError } from 'jsonc-parser';
import type { Project } from '../project';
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
export function findJsonFault( text: string ): string | undefined {
	if ( text.startsWith( '\uFEFF' ) ) {
		return 'starts with a byte order mark, which PHP cannot parse: save it as UTF-8 without BOM';
	}
	if ( ! text.trim() ) {
		return 'is empty';
	}
	try {
		return JSON.parse( text )?.constructor === Object ? undefined : 'has to hold a JSON object';
	} catch ( error ) {
		return describeSyntaxError( text ) ?? `is not valid JSON: ${ ( error as Error ).message }`;
	}
}

/** Reports each saved theme file that is broken before pages hear of the save, and clears it when it is fixed. */
export function checkThemeJson( project: Project, log: ChangeLog, problems: Problems ): void {
	const isTheme = ( folder: string ) =>
		[ 'theme.json', 'style.css' ].some( ( name ) =>
			fs.existsSync( path.join( folder, name ) )
		);

	log.prependListener( 'change', ( { change: { type, file } } ) => {
		const [ , prefix ] = ( type === 'server' && THEME_JSON.exec( file ) ) || [];
		if ( prefix === undefined ) {
			return;
		}
		const fault = [ ...new Set( [ ...project.themes, project.root ] ) ]
			.filter( ( folder ) => isTheme( path.resolve( folder, prefix ) ) )
			.flatMap(
				( folder ) => readIfPresent( path.resolve( folder, file ) )?.toString() ?? []
			)
			.map( findJsonFault )
			.find( Boolean );
		if ( fault ) {
			const text = `${ file } ${ fault }. Open pages keep the last working version, and changes to PHP and templates wait until it is fixed.`;
			problems.report( file, text, { breaksSite: true } );
		} else {
			problems.clear( file );
		}
	} );
}
