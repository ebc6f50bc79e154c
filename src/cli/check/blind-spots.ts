// What a check could not see, apart from what the samples miss.
import fs from 'node:fs';
import path from 'node:path';
import type { BlockSettings, Gap } from '../../../runtime/content/check/protocol';
import { isBlockJson, parseMetadata } from '../../shared/block-json';
import { isInside } from '../../shared/paths';
import { readText } from '../../shared/text';
import type { Build } from './build';
import type { Editor } from './editor';
import { ORIGIN } from './wordpress';

export interface Running {
	label: string;
	build: Build;
	editor: Editor;
	/** What the URL of each of the project's files starts with. */
	url: string;
	/** Every block type of the page. */
	blocks: BlockSettings[];
	/** What the project's scripts threw while the page loaded. */
	errors: string[];
}

const someOf = ( items: string[] ) =>
	items.slice( 0, 3 ).join( ', ' ) +
	( items.length > 3 ? ` and ${ items.length - 3 } more` : '' );

/** Maps each block's name to its `block.json`. Of several, the one in `src` wins. */
export function findBlockFiles( files: string[], folder: string ): Map< string, string > {
	const isSource = ( file: string ) => Number( isInside( path.join( folder, 'src' ), file ) );
	return new Map(
		files
			.filter( ( it ) => isBlockJson( it ) && isInside( folder, it ) && fs.existsSync( it ) )
			.sort( ( a, b ) => isSource( a ) - isSource( b ) )
			.map( ( file ) => [ parseMetadata( readText( file ) ).name, file ] )
			.filter( ( entry ): entry is [ string, string ] => typeof entry[ 0 ] === 'string' )
	);
}

export function findUnregistered( names: Iterable< string >, versions: Running[] ): Gap[] {
	const known = new Set( versions.flatMap( ( it ) => it.blocks.map( ( { name } ) => name ) ) );
	// Some projects add the namespace as they register a block.
	[ ...known ].forEach( ( name ) => known.add( name.split( '/' )[ 1 ] ) );
	return [ ...names ]
		.filter( ( name ) => ! known.has( name ) )
		.map( ( block ) => ( {
			block,
			reason: 'has a block.json, but neither version registers it in the post editor',
		} ) );
}

export function findBlindSpots( old: Running, now: Running ): string[] {
	const locks = Object.keys( now.build.locks ).filter(
		( file ) => old.build.locks[ file ] !== now.build.locks[ file ]
	);
	const scripts = [ ...old.editor.scripts ].map( ( url ) => url.replace( /[?#].*/, '' ) );
	const borrowed = old.build.borrowed.filter( ( file ) =>
		file.startsWith( '../' )
			? /\.[cm]?[jt]sx?$/.test( file )
			: scripts.includes( new URL( file, old.url ).href )
	);
	const remote = [ ...new Set( [ ...scripts, ...now.editor.scripts ] ) ].filter(
		( url ) => /^https?:/.test( url ) && ! url.startsWith( `${ ORIGIN }/` )
	);
	return [
		locks.length &&
			`${ old.label } has another ${ locks.join( ' and ' ) }, but ran with the packages that are installed now. What their update does to content was not checked.`,
		borrowed.length &&
			`Git ignores ${ someOf( borrowed ) } and the build does not write there, so both versions ran the working tree's copy.`,
		remote.length && `The editor was offline, and ran without ${ someOf( remote ) }.`,
		...[ old, now ].flatMap( ( { label, errors } ) =>
			errors.map(
				( error ) => `A script of ${ label } threw as the editor loaded: ${ error }`
			)
		),
	].filter( ( note ) => typeof note === 'string' );
}
