// wp-scripts copies each `block.json`, and the PHP that it names, with copy-webpack-plugin.
import fs from 'node:fs';
import path from 'node:path';
import { fileNamedBy, listOf, parseMetadata, type Metadata } from '../../shared/block-json';
import { relativePath, withSlashes } from '../../shared/paths';
import { decodeForPhp } from '../../shared/text';
import { hasRole, withOptions, type CopyPattern, type ForeignPlugin } from './plugins';

const SCRIPT_FIELDS = [ 'editorScript', 'script', 'viewScript' ];
const PATTERNS = [ '**/block.json', '**/*.php', '**/{block.json,*.php}' ];

const isFromWpScripts = ( { from = '', context }: CopyPattern ) =>
	PATTERNS.includes( from ) && context !== undefined;

/** The folders that a plugin copies from, if it copies nothing but what wp-scripts does. */
export function copiedFolders( plugin: unknown, configContext: string ): string[] {
	const patterns = ( hasRole( plugin, 'copy' ) && plugin.patterns ) || [];
	return patterns.every( isFromWpScripts )
		? patterns.map( ( { context = '' } ) => path.resolve( configContext, context ) )
		: [];
}

/** A copy plugin that writes what a production build started at that moment would. */
export function asInProduction( plugin: ForeignPlugin, root: string ): ForeignPlugin {
	if ( ! plugin.patterns?.some( isFromWpScripts ) ) {
		return plugin;
	}
	const patterns = plugin.patterns.map( ( pattern ) => {
		const { from, filter, transform } = pattern;
		if ( from === '**/block.json' && typeof transform === 'function' ) {
			return { ...pattern, transform: withoutRuntime( transform, root ) };
		}
		// Early versions look for `render` files only at the start.
		return from === '**/*.php' && filter
			? { ...pattern, filter: ( file: string ) => filter( file ) || isRenderFile( file ) }
			: pattern;
	} );
	return withOptions( plugin, { patterns, options: plugin.options } );
}

function isRenderFile( file: string ): boolean {
	const blockJson = withSlashes( path.join( path.dirname( file ), 'block.json' ) );
	const { render } = fs.existsSync( blockJson )
		? parseMetadata( fs.readFileSync( blockJson ) )
		: {};
	return fileNamedBy( blockJson, render ) === withSlashes( file );
}

/**
 * Under `--hot`, version 30 and later put their runtime first in each list of scripts. That renames
 * the block's script handles, and throws for a block that has no script:
 * https://github.com/WordPress/gutenberg/pull/64924
 */
const withoutRuntime =
	( transform: NonNullable< CopyPattern[ 'transform' ] >, root: string ) =>
	async ( content: Buffer, file: string ) => {
		const source = parse( content, relativePath( root, file ) );
		const given = JSON.stringify( { ...source, script: source.script ?? [] } );
		const metadata = parseMetadata( await transform( Buffer.from( given ), file ) );

		for ( const field of SCRIPT_FIELDS ) {
			const scripts = listOf( metadata[ field ] );
			const hasRuntime =
				scripts.length > listOf( source[ field ] ).length &&
				/^file:(.*[\\/])?runtime\.js$/.test( String( scripts[ 0 ] ) );
			const own = scripts.slice( hasRuntime ? 1 : 0 );
			metadata[ field ] = Array.isArray( source[ field ] ) || own.length > 1 ? own : own[ 0 ];
		}
		return JSON.stringify( metadata, null, 2 );
	};

function parse( content: Buffer, file: string ): Metadata {
	const text = decodeForPhp( content, file );
	try {
		return { ...JSON.parse( text ) };
	} catch ( cause ) {
		throw new Error( `${ file } is not valid JSON: ${ ( cause as Error ).message }`, {
			cause,
		} );
	}
}
