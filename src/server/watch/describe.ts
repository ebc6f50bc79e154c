// Turns a file that no bundler looks after into the change that pages are sent.
import fs from 'node:fs';
import path from 'node:path';
import type { FileChange, ServerChange, ThemeJson } from '../../../runtime/shared/protocol';
import type { Project } from '../../project';
import { findThemeName } from '../../project/main-file';
import { checksumOf } from '../../shared/checksum';
import { stateOf } from '../../shared/file-state';
import { isInside, relativePath } from '../../shared/paths';
import { readIfPresent } from '../disk';

/** The files besides PHP that WordPress itself reads. */
export const THEME_FILE =
	/(^|\/)((theme|block)\.json|(templates|parts)\/.*\.html|styles\/.*\.json)$/;
/** What a browser may have loaded from the site. Of other files, pages learn nothing but the name. */
const ASSET = /\.(css|m?js|svg|png|jpe?g|gif|webp|avif|ico|woff2?|[ot]tf)$/i;
const MAX_BYTES = 8 * 1024 * 1024;
const TAIL_BYTES = 8192;
const OUR_LINE = /(\[block-refresh\] .*|"final":(true|false)\})\r?\n$/;

/** A theme's files go by their path from the theme's folder, and all others by that from the root. */
export function nameOf( file: string, { root, themes }: Project ): string {
	const [ folder = root ] = themes
		.filter( ( each ) => isInside( each, file ) )
		.sort( ( a, b ) => b.length - a.length );
	return relativePath( folder, file );
}

/** @return Nothing for a file that is gone, or too large to be read at each save. */
export const readIfSmall = ( file: string ): Buffer | undefined =>
	( stateOf( file )?.size ?? Infinity ) < MAX_BYTES ? readIfPresent( file ) : undefined;

/** Whether the file's last line is one that we print, as it is after `| tee` or `>`. */
export function endsWithOurLine( file: string ): boolean {
	const tail = Buffer.alloc( TAIL_BYTES );
	let descriptor: number | undefined;
	try {
		descriptor = fs.openSync( file, 'r' );
		const start = Math.max( fs.fstatSync( descriptor ).size - TAIL_BYTES, 0 );
		const length = fs.readSync( descriptor, tail, 0, TAIL_BYTES, start );
		return OUR_LINE.test( tail.toString( 'utf8', 0, length ) );
	} catch {
		return false;
	} finally {
		if ( descriptor !== undefined ) {
			fs.closeSync( descriptor );
		}
	}
}

/** Pages compare it with what WordPress makes of it. Version 1 has keys that WordPress renames. */
function readThemeJson( file: string ): ThemeJson | undefined {
	const folder = path.dirname( file );
	const name = path.basename( file ) === 'theme.json' && findThemeName( folder );
	try {
		const content = name && JSON.parse( String( readIfSmall( file ) ) );
		return name && content.version > 1
			? {
					names: [ Buffer.from( name, 'latin1' ).toString(), path.basename( folder ) ],
					content,
				}
			: undefined;
	} catch {
		// A file that does not parse has its own report.
		return undefined;
	}
}

export function describeChange( file: string, project: Project ): ServerChange | FileChange {
	const name = nameOf( file, project );
	if ( name.endsWith( '.php' ) || THEME_FILE.test( name ) ) {
		const theme = readThemeJson( file );
		return { type: 'server', file: name, ...( theme && { theme } ) };
	}
	if ( ! ASSET.test( name ) ) {
		return { type: 'file', file: name };
	}
	const content = readIfSmall( file );
	if ( ! content && fs.existsSync( file ) ) {
		return { type: 'file', file: name };
	}
	const folder = project.watchedFolders.find( ( it ) => it !== file && isInside( it, file ) );
	const urlEnd = `/${ relativePath( path.dirname( folder ?? path.dirname( file ) ), file ) }`;
	return {
		type: 'file',
		file: name,
		asset: { urlEnd, checksum: content && checksumOf( content ) },
	};
}
