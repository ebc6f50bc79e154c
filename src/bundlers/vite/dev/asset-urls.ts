// Vite gives a script the dev server's URL for an image, and a block's `save` would store that in posts.
// So each such URL is replaced with the one that production has, and the file is put where that leads.
import path from 'node:path';
import type { BuildFiles } from '../../../server/build-files';
import { readIfPresent } from '../../../server/disk';
import { withSlashes } from '../../../shared/paths';
import { ASSET_NAMES, buildAttribute, buildFolder, PREFIX, withoutQuery } from '../ids';
import { loadVite, type Vite } from '../vite';

const ENTRY = `\0${ PREFIX }asset.js`;
const URL_IN_CODE = /"https?:\/\/[^"\\\n]+"/g;

/** Only Vite's build knows whether it inlines a file, and which hash it puts in its name. */
async function buildAlone( id: string, { root, build }: Vite.ResolvedConfig ) {
	const { output } = ( await (
		await loadVite()
	).build( {
		root,
		configFile: false,
		envDir: false,
		publicDir: false,
		logLevel: 'silent',
		// The project's config may name more kinds of file than Vite knows.
		assetsInclude: /^[^\0]/,
		plugins: [
			{
				name: 'wp-block-refresh:asset',
				enforce: 'pre',
				resolveId: ( source ) => ( source === ENTRY ? source : undefined ),
				load: ( source ) =>
					source === ENTRY
						? `export { default } from ${ JSON.stringify( id ) };`
						: undefined,
			},
		],
		build: {
			write: false,
			minify: false,
			assetsInlineLimit: build.assetsInlineLimit,
			rolldownOptions: {
				input: ENTRY,
				preserveEntrySignatures: 'strict',
				output: { assetFileNames: ASSET_NAMES },
			},
		},
	} ) ) as Vite.Rolldown.RolldownOutput;
	return {
		emitted: output.find( ( it ) => it.type === 'asset' ),
		inlined: output[ 0 ].code.match( /"data:(?:[^"\\]|\\.)*"/ )?.[ 0 ],
	};
}

/** The file behind one of the dev server's URLs. */
function fileAt( url: URL, { root, base, server }: Vite.ResolvedConfig ): string | undefined {
	if ( ! url.href.startsWith( server.origin + base ) ) {
		return undefined;
	}
	const name = decodeURI(
		url.href.slice( ( server.origin + base ).length ).replace( /[?#].*/, '' )
	);
	return name.startsWith( '@fs/' )
		? path.resolve( path.sep, name.slice( '@fs/'.length ) )
		: path.join( root, name );
}

/** @param buildFiles Returns those of the running server. */
export function assetUrlsAsInProduction( buildFiles: () => BuildFiles ): Vite.Plugin {
	let ownBase: string | undefined;

	/** @return The code for the file's URL, in place of the string `served`. */
	async function codeFor( file: string, served: string, config: Vite.ResolvedConfig ) {
		const { searchParams, hash } = new URL( JSON.parse( served ) );
		const query = searchParams.has( 'no-inline' ) ? '?no-inline' : '';
		const { emitted, inlined } = await buildAlone( withSlashes( file ) + query + hash, config );
		if ( ! emitted ) {
			return inlined ?? served;
		}
		const place = path.join( buildFolder( config.root ), emitted.fileName );
		const content = Buffer.from( emitted.source );
		buildFiles().write( place, content, {
			isOnDisk: readIfPresent( place )?.equals( content ),
		} );

		const name = encodeURI( emitted.fileName ) + hash;
		if ( ownBase && ! ownBase.startsWith( '.' ) ) {
			return JSON.stringify( ownBase.replace( /\/?$/, '/' ) + name );
		}
		// A worker, or a page that WordPress has not printed, has no such tag.
		const attribute = buildAttribute( config.root );
		const folder = `globalThis.document?.querySelector("[${ attribute }]")?.getAttribute("${ attribute }")`;
		return `((folder) => folder ? new URL(${ JSON.stringify( name ) }, new URL(folder, document.baseURI)).href : ${ served })(${ folder })`;
	}

	return {
		name: 'wp-block-refresh:asset-urls',
		enforce: 'post',
		config: ( { base } ) => void ( ownBase = base ),
		transform: {
			filter: { code: /"https?:\/\//, id: { exclude: /[?&](direct|raw)\b/ } },
			async handler( code, id ) {
				const config = this.environment.getTopLevelConfig();
				let result = code;
				for ( const served of new Set( code.match( URL_IN_CODE ) ) ) {
					const address = served.slice( 1, -1 );
					const file = URL.canParse( address ) && fileAt( new URL( address ), config );
					if ( file && config.assetsInclude( file ) && readIfPresent( file ) ) {
						// `new URL( …, import.meta.url )` leaves no trace in the module graph by itself.
						if ( withSlashes( file ) !== withoutQuery( id ) ) {
							this.addWatchFile( file );
						}
						const replacement = await codeFor( file, served, config );
						result = result.replaceAll( served, () => replacement );
					}
				}
				// No line has moved, so the source map holds.
				return result === code ? undefined : { code: result, map: null };
			},
		},
	};
}
