// Finds the file that an import names, and tells the project's own code from packages.
import fs from 'node:fs';
import path from 'node:path';
import { parse as parseJsonWithComments } from 'jsonc-parser';
import { isInside, relativePath } from '../../../shared/paths';
import { readText } from '../../../shared/text';
import { textAt, type Script, type Snapshot } from './script';
import { isScript } from './snapshot';

const { dirname, join } = path.posix;

/** A bundler's alias, a package that has been removed and a file that git lacks are all `unknown`. */
export type Location = { file: string } | 'package' | 'unknown';

const EXTENSIONS = [ '.jsx', '.ts', '.tsx', '.js', '.json', '.mjs', '.cjs', '.d.ts' ];

/** WordPress or WooCommerce provides these in the page, so a project need not install them. */
export const isProvided = ( source: string ): boolean =>
	/^(@(wordpress|woocommerce)\/|(react|react-dom|lodash|moment|jquery)(\/|$))/.test( source );

export const packageNameIn = ( source: string ): string =>
	source.match( /^(@[^/]*\/)?[^/]*/ )![ 0 ];

interface Config {
	extends?: unknown;
	compilerOptions?: { baseUrl?: unknown; paths?: object };
	imports?: object;
	dependencies?: object;
	devDependencies?: object;
	peerDependencies?: object;
}

function configAt( snapshot: Snapshot, file: string ): Config {
	const bytes = snapshot.read( file );
	return ( bytes && parseJsonWithComments( textAt( snapshot, file, bytes ) ) ) ?? {};
}

const foldersAbove = ( file: string ): string[] =>
	dirname( file ) === file ? [] : [ dirname( file ), ...foldersAbove( dirname( file ) ) ];

function findFile( snapshot: Snapshot, base: string ): string | undefined {
	return [
		base,
		...EXTENSIONS.map( ( extension ) => base + extension ),
		// TypeScript lets "./save.js" name save.ts, and "./types.js" name types.d.ts.
		...[ '.ts', '.tsx', '.d.ts' ].map( ( extension ) => base.replace( /\.jsx?$/, extension ) ),
		...EXTENSIONS.map( ( extension ) => join( base, `index${ extension }` ) ),
	].find( ( file ) => ! file.startsWith( '../' ) && snapshot.read( file ) );
}

/** What a table such as `{ "@/*": [ "src/*" ] }` makes of an import. */
function applyAliases( table: object | undefined, folder: string, source: string ): string[] {
	return Object.entries( table ?? {} )
		.sort( ( [ a ], [ b ] ) => b.split( '*' )[ 0 ].length - a.split( '*' )[ 0 ].length )
		.flatMap( ( [ pattern, targets ] ) => {
			const [ start, end ] = pattern.split( '*' );
			const isMatch =
				end === undefined
					? source === start
					: source.startsWith( start ) && source.endsWith( end );
			const middle = source.slice( start.length, source.length - ( end?.length ?? 0 ) );
			return ( isMatch ? [ targets ].flat() : [] ).map( ( target ) =>
				join( folder, String( target ).split( '*' ).join( middle ) )
			);
		} );
}

/** The paths that `paths` or `baseUrl` in a TypeScript config give to an import. */
function typeScriptAliases(
	snapshot: Snapshot,
	file: string,
	source: string,
	seen: string[] = []
): string[] {
	const { compilerOptions: options, extends: parent } = configAt( snapshot, file );
	const base = join( dirname( file ), String( options?.baseUrl ?? '.' ) );
	const next = join( dirname( file ), String( parent ).replace( /(\.json)?$/, '.json' ) );
	return [
		...applyAliases( options?.paths, base, source ),
		...( options?.baseUrl ? [ join( base, source ) ] : [] ),
		...( String( parent ).startsWith( '.' ) && ! seen.includes( next )
			? typeScriptAliases( snapshot, next, source, [ ...seen, file ] )
			: [] ),
	];
}

/** Packages are judged as they are today, since the deprecation has to build today. */
function locatePackage( { snapshot, file }: Script, source: string ): Location {
	const name = packageNameIn( source );
	const root = fs.realpathSync( snapshot.repository.root );
	for ( const folder of foldersAbove( path.join( root, file ).replaceAll( path.sep, '/' ) ) ) {
		const installed = path.join( folder, 'node_modules', name );
		if ( fs.existsSync( installed ) ) {
			const real = fs.realpathSync( installed );
			const inRepository = relativePath( root, real );
			if ( ! isInside( root, real ) || /(^|\/)node_modules\//.test( inRepository ) ) {
				return 'package';
			}
			// A workspace is the project's own code, which changes with it.
			const fields = configAt( snapshot, join( inRepository, 'package.json' ) );
			const { module, main = '.' } = fields as Record< string, unknown >;
			const entry = source.slice( name.length ) || String( module ?? main );
			const found = findFile( snapshot, join( inRepository, entry ) );
			return found ? { file: found } : 'unknown';
		}
	}
	const isListed = foldersAbove( file ).some( ( folder ) => {
		const manifest = path.join( root, folder, 'package.json' );
		const fields: Config = fs.existsSync( manifest )
			? ( parseJsonWithComments( readText( manifest ) ) ?? {} )
			: {};
		const ranges: Record< string, unknown > = {
			...fields.peerDependencies,
			...fields.devDependencies,
			...fields.dependencies,
		};
		return name in ranges && ! /^(workspace|file|link):/.test( String( ranges[ name ] ) );
	} );
	return isListed ? 'package' : 'unknown';
}

export function locate( script: Script, source: string ): Location {
	const { snapshot, file } = script;
	if ( isProvided( source ) ) {
		return 'package';
	}
	const isRelative = /^\.\.?(\/|$)/.test( source );
	const bases = isRelative
		? [ join( dirname( file ), source ) ]
		: foldersAbove( file ).flatMap( ( folder ) => [
				...typeScriptAliases( snapshot, join( folder, 'tsconfig.json' ), source ),
				...typeScriptAliases( snapshot, join( folder, 'jsconfig.json' ), source ),
				...applyAliases(
					configAt( snapshot, join( folder, 'package.json' ) ).imports,
					folder,
					source
				),
			] );
	const found = bases.map( ( base ) => findFile( snapshot, base ) ).find( Boolean );
	if ( found ) {
		return found.includes( 'node_modules/' ) ? 'package' : { file: found };
	}
	return isRelative ? 'unknown' : locatePackage( script, source );
}

/** Every block asks about the same files, since each imports a block.json. */
const relativePaths = new WeakMap< Buffer, string[] >();

function relativePathsIn( snapshot: Snapshot, file: string ): string[] {
	const bytes = snapshot.read( file )!;
	if ( ! relativePaths.has( bytes ) ) {
		relativePaths.set(
			bytes,
			String( bytes )
				.match( /['"]\.\.?\/[^'"\n]*/g )
				?.map( ( it ) => it.slice( 1 ) ) ?? []
		);
	}
	return relativePaths.get( bytes )!;
}

/** The scripts that seem to import a file by a relative path. They are not parsed for this. */
export function importersOf( snapshot: Snapshot, file: string ): string[] {
	const stem = file.replace( /(\/index)?\.\w+$/, '' );
	return snapshot
		.search( path.posix.basename( stem ) )
		.filter( isScript )
		.filter( ( importer ) =>
			relativePathsIn( snapshot, importer )
				.map( ( source ) => join( dirname( importer ), source ) )
				.some( ( base ) => base.startsWith( stem ) && findFile( snapshot, base ) === file )
		);
}
