// Reads exports and block markup from a file, or from every such file in a folder.
import fs from 'node:fs';
import path from 'node:path';
import { readText } from '../../../shared/text';
import { UserError } from '../../../shared/user-error';
import { withUnixLines, type Entry } from './entry';
import { readExport } from './export';

export const EXPORT = /\.(xml|wxr)$/i;
export const MARKUP = /\.(html?|txt)$/i;
const LEFT_OUT = /^(\..*|node_modules|vendor)$/;
/** A file of markup is one post, which goes to the browser in one piece. */
export const MAX_MEGABYTES = 20;

/** In a fixed order. A link to a folder is followed once, since it may lead in a circle. */
export function filesIn( folder: string, visited = new Set< string >() ): string[] {
	const real = fs.realpathSync( folder );
	if ( visited.has( real ) ) {
		return [];
	}
	visited.add( real );
	return fs
		.readdirSync( folder )
		.filter( ( name ) => ! LEFT_OUT.test( name ) )
		.sort()
		.flatMap( ( name ) => {
			const file = path.join( folder, name );
			const stats = fs.statSync( file, { throwIfNoEntry: false } );
			return stats?.isDirectory() ? filesIn( file, visited ) : stats?.isFile() ? file : [];
		} );
}

function readMarkup( file: string, place: string ): Entry {
	if ( fs.statSync( file ).size > MAX_MEGABYTES * 2 ** 20 ) {
		throw new UserError(
			`${ place } is over ${ MAX_MEGABYTES } MB, too much for one post. Split it, or give an export.`
		);
	}
	return { place, content: withUnixLines( readText( file, place ) ) };
}

/** The markup in a folder of the project, named by its path in the project. */
export function markupIn( project: string, name: string ): Entry[] {
	const folder = path.join( project, name );
	return (
		fs.statSync( folder, { throwIfNoEntry: false } )?.isDirectory() ? filesIn( folder ) : []
	)
		.filter( ( file ) => file.endsWith( '.html' ) )
		.map( ( file ) =>
			readMarkup( file, path.relative( project, file ).replaceAll( path.sep, '/' ) )
		);
}

async function* read( source: string ): AsyncIterable< Entry > {
	const isFolder = fs.statSync( source ).isDirectory();
	const files = ( isFolder ? filesIn( source ) : [ source ] ).filter(
		( file ) => EXPORT.test( file ) || MARKUP.test( file )
	);
	if ( ! files.length ) {
		throw new UserError(
			`--content ${ source } ${ isFolder ? 'has no' : 'is not an' } export (.xml) or file of block markup (.html, .txt). Unpack an archive first.`
		);
	}
	for ( const file of files ) {
		if ( MARKUP.test( file ) ) {
			yield readMarkup( file, file );
		} else if ( ! ( yield* readExport( file ) ) && ! isFolder ) {
			throw new UserError(
				`${ file } is not a WordPress export. Make one under Tools > Export, or with \`wp export\`.`
			);
		}
	}
}

export async function* readFiles( source: string ): AsyncIterable< Entry > {
	try {
		yield* read( source );
	} catch ( error ) {
		const { code, path: file = source } = error as NodeJS.ErrnoException;
		if ( ! code ) {
			throw error;
		}
		throw new UserError(
			code === 'ENOENT'
				? `--content ${ source } does not exist. Name a file, a folder, or a site's URL with https://.`
				: `${ file } cannot be read (${ code }). Check its path and its permissions.`
		);
	}
}
