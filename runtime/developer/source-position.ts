/** Finds where in the project's source an error was thrown, through the source maps of hot updates. */
import { debug } from '../shared/debug';
import { findEarlyScript, findOwnUrl } from '../shared/early-scripts';

export interface Position {
	file: string;
	line: number;
}

interface SourceMap {
	sources: string[];
	mappings: string;
}

const FRAME = /((?:blob:)?https?:\/\/\S+):(\d+):(\d+)/g;
/** Any other script has been built again since the page loaded it, so its map would mislead. */
const IS_UPDATE = /\.hot-update\.|[?&]t=\d/;
const MAP_COMMENT = /^\/\/# sourceMappingURL=(\S+)/gm;
const BASE_64 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
const PATIENCE_MS = 3000;

/** A verdict waits for this, so it is not tried again while the page is being left. */
const download = async ( url: string | URL ) =>
	( await window.fetch( url, { signal: AbortSignal.timeout( PATIENCE_MS ) } ) ).text();

async function loadMap( url: string ): Promise< SourceMap | undefined > {
	const text = findEarlyScript( url ) ?? ( await download( url ) );
	const address = [ ...text.matchAll( MAP_COMMENT ) ].at( -1 )?.[ 1 ];
	return address && JSON.parse( await download( new URL( address, url ) ) );
}

/** The numbers of one segment of a map. Each has five bits in a character, and its sign in the lowest. */
function decode( segment: string ): number[] {
	const numbers = [];
	let [ value, shift ] = [ 0, 0 ];
	for ( const character of segment ) {
		const digit = BASE_64.indexOf( character );
		value += ( digit & 31 ) << shift;
		shift += 5;
		if ( digit < 32 ) {
			numbers.push( value & 1 ? -( value >> 1 ) : value >> 1 );
			[ value, shift ] = [ 0, 0 ];
		}
	}
	return numbers;
}

/** Lines and columns count from 1, as in a stack. */
function lookUp( map: SourceMap, line: number, column: number ): Position | undefined {
	let found: Position | undefined;
	let [ source, sourceLine ] = [ 0, 0 ];
	map.mappings.split( ';', line ).forEach( ( segments, index ) => {
		let start = 0;
		for ( const [ toStart, toSource, toLine ] of segments.split( ',' ).map( decode ) ) {
			start += toStart ?? 0;
			source += toSource ?? 0;
			sourceLine += toLine ?? 0;
			if ( index === line - 1 && toLine !== undefined && ( start < column || ! found ) ) {
				found = { file: map.sources[ source ], line: sourceLine + 1 };
			}
		}
	} );
	return found;
}

/** webpack names a source from the project's root, and Vite from the module's URL. */
function nameOf( source: string, url: string, files: string[] ): string {
	const path = /^(\w+:|\/)/.test( source )
		? source.replace( /^webpack:\/\/(.*?\/\.\/|[^/]*\/)/, '' )
		: new URL( source, url ).pathname.slice( 1 );
	const endsWith = ( file: string ) => `/${ path }`.endsWith( `/${ file }` );
	return files.find( ( it ) => endsWith( it ) || endsWith( encodeURI( it ) ) ) ?? path;
}

/**
 * @param files The files that the error may be in, by the names that messages use.
 * @return The calls that led to the error, the innermost first, as far as hot updates have brought them.
 */
export async function findPositions( error: unknown, files: string[] ): Promise< Position[] > {
	const maps = new Map< string, SourceMap | undefined >();
	const positions: Position[] = [];
	for ( const [ , from, line, column ] of String( Object( error ).stack ).matchAll( FRAME ) ) {
		const url = findOwnUrl( from );
		if ( IS_UPDATE.test( url ) && ! maps.has( url ) ) {
			maps.set(
				url,
				await loadMap( url ).catch(
					( cause ) => void debug( 'update', `no source map for ${ url }: ${ cause }` )
				)
			);
		}
		const map = maps.get( url );
		const found = map?.mappings && lookUp( map, Number( line ), Number( column ) );
		if ( found && ! found.file.includes( 'node_modules/' ) ) {
			positions.push( { file: nameOf( found.file, url, files ), line: found.line } );
		}
	}
	return positions;
}
