import { readFileSync } from 'node:fs';
import path from 'node:path';
import type { Node } from 'jsonc-parser';
import { isInside, relativePath } from '../../../shared/paths';
import { decode, EncodingError } from '../../../shared/text';
import { readCondition } from './condition';
import { Document } from './document';
import { AssetsError } from '../error';
import { readSite } from './site';
import { kindOf, readPath, Sources } from './sources';
import { nearest } from './suggest';
import type { Asset, Manifest, Use } from '../types';

const FILE_NAMES = [ 'assets.json', 'whr.json' ];
const ROOT_KEYS = [ '$schema', 'config', 'assets' ];
const CONFIG_KEYS = [
	'handlePrefix',
	'src',
	'site',
	'protocol',
	'host',
	'port',
	'stylesheet',
	'theme',
	'themePath',
];
const ASSET_KEYS = [ 'path', 'ext', 'handle', 'dependencies', 'condition', 'hooks' ];

export function findManifest( root: string ): string | undefined {
	return FILE_NAMES.map( ( name ) => path.resolve( root, name ) ).find(
		( file ) => kindOf( file ) === 'file'
	);
}

/**
 * Whether the project has a manifest. Other tools write files named assets.json too, and one that is
 * plain JSON with no key like ours must not fail a build.
 */
export function hasManifest( root: string ): boolean {
	const file = findManifest( root );
	if ( ! file ) {
		return false;
	}
	try {
		const keys = Object.keys( JSON.parse( readJson( file ) ) );
		const isLikeOurs = ( key: string ) =>
			nearest( key, ROOT_KEYS ) || CONFIG_KEYS.includes( key ) || key.includes( 'enqueue' );
		return keys.length === 0 || keys.some( isLikeOurs );
	} catch {
		return true;
	}
}

/** Throws an AssetsError that lists every mistake. Each path that mattered goes into `watched`. */
export function readManifest( root: string, watched = new Set< string >() ): Manifest {
	root = path.resolve( root );
	FILE_NAMES.forEach( ( name ) => watched.add( path.join( root, name ) ) );
	const file = findManifest( root );
	if ( ! file ) {
		throw new AssetsError( `There is no assets.json in ${ root }. Create it.` );
	}

	const name = path.basename( file );
	const document = new Document( name, readJson( file ) );
	const top = document.object( document.root, 'The file', ROOT_KEYS );
	const config = withoutNulls( document.object( top.get( 'config' ), '"config"', CONFIG_KEYS ) );

	const handlePrefix =
		readHandle( document, config.get( 'handlePrefix' ), '"handlePrefix"' ) ?? 'custom-asset';
	const site = readSite( document, config );
	const sourceFolder = readSourceFolder( document, config.get( 'src' ), root );
	const sources = new Sources( document, root, sourceFolder, watched );
	const { assets, uses } = readAssets( document, top.get( 'assets' ), sources, handlePrefix );

	const stylesheetNode = config.get( 'stylesheet' );
	const stylesheet = stylesheetNode && sources.find( stylesheetNode, '"stylesheet"', 'css' );
	if ( stylesheetNode && stylesheet?.source === path.join( root, 'style.css' ) ) {
		document.report( stylesheetNode, 'style.css cannot be its own source. Name another file.' );
	}

	document.throwMistakes();
	const { entries } = sources;
	// A bundler would garble such a file, and say nothing.
	entries.forEach( ( { source } ) =>
		reading( source, ( bytes ) => decode( bytes, relativePath( root, source ) ) )
	);
	return { file, root, sourceFolder, handlePrefix, site, entries, stylesheet, assets, uses };
}

export interface Reading {
	/** The last one that had no mistake. */
	manifest?: Manifest;
	error?: AssetsError;
	/** Absolute paths, existing or not. Read again when one changes or appears. */
	watched: string[];
}

/** For dev servers, which carry on through a mistake. */
export function createManifestReader( root: string ): { read(): Reading } {
	let manifest: Manifest | undefined;
	return {
		read() {
			const watched = new Set< string >();
			try {
				manifest = readManifest( root, watched );
				return { manifest, watched: [ ...watched ] };
			} catch ( error ) {
				if ( ! ( error instanceof AssetsError ) ) {
					throw error;
				}
				return { manifest, error, watched: [ ...watched ] };
			}
		},
	};
}

function reading( file: string, read: ( bytes: Buffer ) => string ): string {
	try {
		return read( readFileSync( file ) );
	} catch ( error ) {
		const { message } = error as Error;
		throw new AssetsError(
			error instanceof EncodingError ? message : `${ file } cannot be read: ${ message }`
		);
	}
}

/** The format allows UTF-16 too, in a file that says so by its byte-order mark. */
const ENCODINGS: Record< string, string > = { fffe: 'utf-16le', feff: 'utf-16be' };

const readJson = ( file: string ) =>
	reading( file, ( bytes ) =>
		decode( bytes, path.basename( file ), ENCODINGS[ bytes.toString( 'hex', 0, 2 ) ] )
	);

const withoutNulls = ( values: Map< string, Node > ) =>
	new Map( [ ...values ].filter( ( [ , node ] ) => node.type !== 'null' ) );

function readSourceFolder( document: Document, node: Node | undefined, root: string ): string {
	if ( ! node ) {
		const resources = path.join( root, 'resources' );
		return kindOf( resources ) === 'folder' ? resources : path.join( root, 'src' );
	}
	const folder = readPath( document, node, '"src"', root );
	if ( folder && isInside( root, folder ) ) {
		return path.resolve( folder );
	}
	if ( folder ) {
		document.report(
			node,
			`"${ node.value }" is outside the project. Name a folder inside it.`
		);
	}
	// Every path depends on the folder, so to go on would only repeat this mistake.
	document.throwMistakes();
	return root;
}

function readHandle( document: Document, node: Node | undefined, what: string ) {
	const handle = document.text( node, what );
	if ( node && handle?.includes( '?' ) ) {
		return document.report( node, 'WordPress cuts a handle short at "?". Remove it.' );
	}
	return handle;
}

function readAssets(
	document: Document,
	node: Node | undefined,
	sources: Sources,
	handlePrefix: string
): { assets: Asset[]; uses: Use[] } {
	// Scripts and styles have separate handles in WordPress, so the key holds the type.
	const declared = new Map< string, { asset: Asset; node: Node } >();
	const uses: Use[] = [];

	for ( const [ hook, list ] of document.object( node, '"assets"' ) ) {
		for ( const item of document.list( list, `"${ hook }"` ) ) {
			const fields = withoutNulls( document.object( item, 'An asset', ASSET_KEYS ) );
			const texts = ( key: string ) =>
				document
					.list( fields.get( key ), `"${ key }"` )
					.flatMap( ( text ) => document.text( text, `Each of "${ key }"` ) ?? [] );

			const dependencies = texts( 'dependencies' );
			const hooks = new Set( [ hook.trim(), ...texts( 'hooks' ) ] );
			const ownHandle = readHandle( document, fields.get( 'handle' ), '"handle"' );
			const conditionNode = fields.get( 'condition' );
			const condition = conditionNode && readCondition( document, conditionNode );
			const entry = readEntry( document, item, fields, sources );
			if ( ! entry ) {
				continue;
			}

			const slug = sources.stemOf( entry.source ).replace( /[^\p{L}\p{N}_]+/gu, '-' );
			const handle = `${ handlePrefix }-${ ownHandle ?? slug }`;
			const key = `${ entry.type } ${ handle }`;
			const first = declared.get( key ) ?? {
				asset: { handle, entry, dependencies: [] },
				node: item,
			};
			const { asset } = first;
			if ( asset.entry !== entry ) {
				document.report(
					fields.get( 'handle' ) ?? item,
					`The handle "${ handle }" already belongs to the asset on line ` +
						`${ document.lineOf( first.node ) }. Give this one a "handle" of its own.`
				);
				continue;
			}

			declared.set( key, first );
			asset.dependencies = [ ...new Set( [ ...asset.dependencies, ...dependencies ] ) ];
			hooks.forEach( ( name ) => uses.push( { hook: name, asset, condition } ) );
		}
	}
	return { assets: [ ...declared.values() ].map( ( { asset } ) => asset ), uses };
}

function readEntry(
	document: Document,
	item: Node,
	fields: Map< string, Node >,
	sources: Sources
) {
	const pathNode = fields.get( 'path' );
	if ( ! pathNode ) {
		return item.type === 'object'
			? document.report( item, 'This asset has no "path". Add one, such as "/js/screen".' )
			: undefined;
	}
	const ext = fields.get( 'ext' );
	if ( ext && ext.value !== 'js' && ext.value !== 'css' ) {
		return document.report(
			ext,
			'"ext" must be "js" (for JSX and TypeScript too) or "css" (for Sass too).'
		);
	}
	return sources.find( pathNode, '"path"', ext?.value );
}
