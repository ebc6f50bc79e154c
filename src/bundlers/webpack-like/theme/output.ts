import type { Chunk, Compilation } from 'webpack';
import {
	contentVersion,
	phpString,
	type BuiltScript,
	type BuiltStyle,
	type Manifest,
	type Version,
} from '../../../project/assets';
import { fileOfAsset } from '../target';

const isStyle = ( name: string ) => fileOfAsset( name ).endsWith( '.css' );

/** What webpack made of each of the manifest's entries. */
export function describeEntries(
	compilation: Compilation,
	manifest: Manifest,
	names: Map< string, string >,
	isHot: boolean
) {
	const sourceOf = ( name: string ) => compilation.getAsset( name )?.source.source() ?? '';
	const filesOf = ( chunk: Chunk ) =>
		[ ...chunk.files ].filter(
			( name ) => ! compilation.getAsset( name )?.info.hotModuleReplacement
		);

	const versionOf = ( name: string ): Version => {
		if ( ! isHot ) {
			return contentVersion( sourceOf( name ) );
		}
		// A change to enqueue.php reloads the front end, so a hot edit must leave it as it is.
		const file = `__DIR__ . ${ phpString( `/${ fileOfAsset( name ) }` ) }`;
		return { php: `is_file( ${ file } ) ? md5_file( ${ file } ) : false` };
	};

	const scriptOf = ( chunk: Chunk ): BuiltScript | undefined => {
		const files = filesOf( chunk );
		const name = files.find( ( file ) => fileOfAsset( file ).endsWith( '.js' ) );
		if ( ! name ) {
			return undefined;
		}
		const assetFile = files.find( ( file ) => /\.(php|json)$/.test( fileOfAsset( file ) ) );
		const dependencies = assetFile
			? listedDependencies( String( sourceOf( assetFile ) ) )
			: combinedDependencies( compilation, name );
		return { file: fileOfAsset( name ), version: versionOf( name ), dependencies };
	};

	const stylesOf = ( chunk: Chunk ) => {
		const files = filesOf( chunk ).filter( isStyle );
		const rtlOf = ( name: string ) => name.replace( /\.css$/, '-rtl.css' );
		return files
			.filter(
				( name ) => ! files.some( ( other ) => other !== name && rtlOf( other ) === name )
			)
			.map( ( name ) => ( {
				file: fileOfAsset( name ),
				version: versionOf( name ),
				rtl: rtlOf( name ) !== name && files.includes( rtlOf( name ) ),
				source: String( sourceOf( name ) ),
			} ) );
	};

	const entries = new Map<
		string,
		{ script?: BuiltScript; styles: ( BuiltStyle & { source: string } )[] }
	>();
	const sharedScripts = new Map< string, BuiltScript >();

	for ( const { name, type } of manifest.entries ) {
		const entrypoint = compilation.entrypoints.get( names.get( name ) ?? name );
		if ( ! entrypoint ) {
			continue;
		}
		const own = entrypoint.getEntrypointChunk();
		const script = type === 'js' || isHot ? scriptOf( own ) : undefined;
		// The user's config may split off a runtime or vendor chunks, without which it never starts.
		for ( const chunk of entrypoint.chunks ) {
			const shared = chunk !== own && script && scriptOf( chunk );
			if ( shared ) {
				const handle = `${ manifest.handlePrefix }-chunk-${ chunk.name ?? chunk.id }`;
				sharedScripts.set( handle, shared );
				script.dependencies.push( handle );
			}
		}
		entries.set( name, { script, styles: entrypoint.chunks.flatMap( stylesOf ) } );
	}
	return { entries, sharedScripts };
}

/** The handles in the first list of dependencies of an .asset.php or .asset.json file. */
function listedDependencies( text: string ): string[] {
	const [ , list = '' ] =
		text.match( /["']dependencies["']\s*(?:=>\s*array\(|:\s*\[)([^)\]]*)/ ) ?? [];
	return [ ...list.matchAll( /(["'])(.+?)\1/g ) ].map( ( [ , , handle ] ) => handle );
}

/** With `combineAssets`, the dependency extraction plugin lists every script in one file. */
function combinedDependencies( compilation: Compilation, script: string ): string[] {
	for ( const { name, source } of compilation.getAssets() ) {
		const text = /\.(php|json)$/.test( name ) ? String( source.source() ) : '';
		const start = Math.max(
			text.indexOf( `'${ script }' =>` ),
			text.indexOf( `"${ script }":{` )
		);
		if ( start >= 0 ) {
			return listedDependencies( text.slice( start ) );
		}
	}
	return [];
}

/**
 * Takes an entry's own files out of the output, with their source maps.
 *
 * @return Their paths from the build folder.
 */
export function removeEntryFiles(
	compilation: Compilation,
	name: string | undefined,
	keepStyles: boolean
): string[] {
	const entrypoint = name === undefined ? undefined : compilation.entrypoints.get( name );
	const files = ( entrypoint?.chunks ?? [] )
		.filter( ( chunk ) => chunk.getNumberOfGroups() === 1 )
		.flatMap( ( chunk ) => [ ...chunk.files ] )
		.filter( ( file ) => ! ( keepStyles && isStyle( file ) ) );
	files.forEach( ( file ) => compilation.deleteAsset( file ) );
	return files.map( fileOfAsset );
}
