import path from 'node:path';
import type { Compilation, Compiler, Configuration } from 'webpack';
import {
	AssetsError,
	createManifestReader,
	describeAssetsOf,
	renderEnqueuePhp,
	writeStylesheet,
	type BuiltAssets,
	type Manifest,
	type Reading,
} from '../../../project/assets';
import type { Build, Project } from '../../../project';
import { removeFile } from '../../../server/disk';
import { isHotScript } from '../../../shared/hot-script';
import { announce } from '../output/changes';
import { mergeEntries, resolveEntries } from './entries';
import { keepThemeHeader } from './header';
import { describeEntries, removeEntryFiles } from './output';
import { because } from '../../../shared/causes';

const NAME = 'wp-block-refresh';
// In development each CSS module is headed by its loaders' paths, which style.css has no use for.
const MODULE_BANNER = /\/\*!\*+!\*\\\n.*\n *\\\*+\/\n/g;

/** Of several configs, the first that builds classic scripts gets the theme. */
export function withThemeInFirst< T extends Configuration >(
	configs: T[],
	{ builds }: Project,
	isHot: boolean
): T[] {
	const first = configs.findIndex( ( { output } ) => ! output?.module );
	return configs.map( ( it, index ) =>
		index === first ? ( withTheme( it, builds[ index ], isHot ) as T ) : it
	);
}

/** Adds the entries of the project's assets.json, if it has one, and emits enqueue.php. */
function withTheme( config: Configuration, build: Build, isHot: boolean ): Configuration {
	const { manifestFolder: root } = build;
	if ( ! root ) {
		return config;
	}
	const plugin = new ThemePlugin( root, isHot );
	return {
		...config,
		entry: async () => plugin.addEntries( await resolveEntries( config.entry ) ),
		plugins: [ ...( config.plugins ?? [] ), plugin ],
	};
}

/** The origin that assets.json names now, for a config that `withThemeInFirst` returned. */
export const themeSite = ( config: Configuration ): string | undefined =>
	config.plugins?.find( isThemePlugin )?.site;

/** The names of the entries that enqueue.php describes now. */
export const themeEntries = ( config: Configuration ): string[] => [
	...( config.plugins?.find( isThemePlugin )?.names.values() ?? [] ),
];

export const isThemePlugin = ( plugin: unknown ): plugin is ThemePlugin =>
	plugin instanceof ThemePlugin;

class ThemePlugin {
	private readonly reader;
	private reading: Reading;
	/** webpack's name for each of the manifest's entries. */
	names = new Map< string, string >();
	private editorAssets?: string;
	/** For each stylesheet, the files that only a dev server writes. */
	private readonly dropped: string[][] = [];

	constructor(
		root: string,
		private readonly isHot: boolean
	) {
		this.reader = createManifestReader( root );
		this.reading = this.reader.read();
	}

	get site() {
		return this.reading.manifest?.site;
	}

	addEntries( own: Parameters< typeof mergeEntries >[ 0 ] ) {
		const { entries, names } = mergeEntries( own, this.reading.manifest?.entries ?? [] );
		this.names = names;
		return entries;
	}

	apply( compiler: Compiler ) {
		// Emit nothing without a valid assets.json, or webpack would clean out the enqueue.php that
		// the site requires.
		compiler.hooks.shouldEmit.tap( NAME, () => ( this.reading.manifest ? undefined : false ) );

		// With `--experimental-modules`, wp-scripts does not clean the folder.
		compiler.hooks.afterEmit.tap( NAME, () => {
			for ( const names of this.dropped.splice( 0 ) ) {
				const files = names.map( ( name ) => path.join( compiler.outputPath, name ) );
				if ( files.some( isHotScript ) ) {
					files.forEach( ( file ) => removeFile( file, compiler.outputPath ) );
				}
			}
		} );

		compiler.hooks.thisCompilation.tap( NAME, ( compilation ) => {
			this.reading = this.reader.read();
			const { manifest, error, watched } = this.reading;
			// webpack watches a missing path for its creation, and a file for changes.
			compilation.missingDependencies.addAll( watched );
			if ( error && manifest ) {
				// As an error of the build, it would hold back every other edit too.
				compiler
					.getInfrastructureLogger( NAME )
					.error( `${ error.message }\nThe last good assets stay in use.` );
			} else if ( error ) {
				fail( compilation, error );
			}
			if ( ! manifest ) {
				return;
			}

			const themeHeader = keepThemeHeader( compilation, manifest.stylesheet?.source );
			const stage = compiler.webpack.Compilation.PROCESS_ASSETS_STAGE_REPORT;
			compilation.hooks.processAssets.tap( { name: NAME, stage }, () =>
				this.emit( compilation, manifest, themeHeader() )
			);
		} );
	}

	private emit( compilation: Compilation, manifest: Manifest, themeHeader?: string ) {
		const { isHot } = this;
		const build = describeEntries( compilation, manifest, this.names, isHot );
		const { stylesheet } = manifest;

		if ( stylesheet && ! compilation.errors.length ) {
			const [ style ] = build.entries.get( stylesheet.name )?.styles ?? [];
			const css = style?.source.replace( MODULE_BANNER, '' ) ?? '';
			const folder = path.join( compilation.compiler.outputPath, style?.file ?? '_', '..' );
			try {
				writeStylesheet( manifest, css, folder, themeHeader );
			} catch ( error ) {
				if ( ! ( error instanceof AssetsError ) ) {
					throw error;
				}
				compilation.missingDependencies.add( path.join( manifest.root, 'style.css' ) );
				fail( compilation, error );
			}
		}

		if ( ! isHot ) {
			// webpack makes a script of every entry. That of a stylesheet does nothing unless hot.
			for ( const entry of manifest.entries.filter( ( { type } ) => type === 'css' ) ) {
				const isEnqueued = manifest.assets.some( ( asset ) => asset.entry === entry );
				this.dropped.push(
					removeEntryFiles( compilation, this.names.get( entry.name ), isEnqueued )
				);
				if ( ! isEnqueued ) {
					build.entries.delete( entry.name );
				}
			}
		}

		const { RawSource } = compilation.compiler.webpack.sources;
		compilation.emitAsset(
			'enqueue.php',
			new RawSource( renderEnqueuePhp( manifest, build ) )
		);

		// A build with errors reaches the site only if it is the first build.
		if ( isHot && ! ( compilation.errors.length && this.editorAssets ) ) {
			this.reloadEditorIfNeeded( compilation, manifest, build );
		}
	}

	/** The front end reloads whenever enqueue.php changes. The editor does only when it must. */
	private reloadEditorIfNeeded(
		compilation: Compilation,
		manifest: Manifest,
		build: BuiltAssets
	) {
		const editorAssets = describeAssetsOf( 'editor', manifest, build );
		if ( this.editorAssets && this.editorAssets !== editorAssets ) {
			announce( compilation, {
				type: 'reload',
				where: 'editor',
				file: path.basename( manifest.file ),
				cause: because( 'editorAssets' ),
			} );
		}
		this.editorAssets = editorAssets;
	}
}

function fail( compilation: Compilation, { message }: AssetsError ) {
	const error = new compilation.compiler.webpack.WebpackError( message );
	error.hideStack = true;
	compilation.errors.push( error );
}
