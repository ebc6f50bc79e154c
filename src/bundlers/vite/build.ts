// A classic script cannot share chunks, so each entry is built on its own, as a Vite environment.
import path from 'node:path';
import {
	contentVersion,
	filesListedIn,
	findThemeHeader,
	readManifest,
	renderEnqueuePhp,
	writeStylesheet,
	type BuiltEntry,
	type Entry,
	type Manifest,
} from '../../project/assets';
import { readIfPresent, removeFile, writeAtomically } from '../../server/disk';
import { isInside, withSlashes } from '../../shared/paths';
import { UserError } from '../../shared/user-error';
import { bundledGlobals, handleOf } from './globals';
import { ASSET_NAMES, ASSETS, buildFolder, HEARTBEAT, LAST_BUILD, PREFIX, rootOf } from './ids';
import type { Vite } from './vite';

const STYLE_ENTRY = `${ PREFIX }style-entry.js`;

/** Vite writes each url() as seen from the assets folder, so every stylesheet has to be in it. */
const styleFileOf = ( entry: Entry ) => `${ ASSETS }/${ entry.name.replaceAll( '/', '--' ) }.css`;

/**
 * A classic script has no `import.meta.url`, and Vite's stand-in for the URL of an image asks for
 * `document.currentScript`, which is gone by the time that a function or an `import()` runs.
 */
const OWN_URL = '__scriptUrl';
const FIND_OWN_URL = `var ${ OWN_URL } = /* @__PURE__ */ (() => globalThis.document?.currentScript?.src || globalThis.document?.baseURI)();`;
const VITE_OWN_URL =
	/document\.currentScript && document\.currentScript\.tagName[^|]+\|\| document\.baseURI/g;

const environmentFor = ( entry: Entry, root: string ): Vite.EnvironmentOptions => ( {
	consumer: 'client',
	build: {
		outDir: buildFolder( root ),
		emptyOutDir: false,
		copyPublicDir: false,
		cssCodeSplit: false,
		modulePreload: false,
		rolldownOptions: {
			transform: { define: { 'import.meta.url': OWN_URL } },
			output: {
				format: 'iife',
				intro: FIND_OWN_URL,
				strict: true,
				codeSplitting: false,
				entryFileNames: () => `${ entry.name }.js`,
				// Vite gives that name to the one stylesheet of a build.
				assetFileNames: ( { names } ) =>
					names[ 0 ] === 'style.css' ? styleFileOf( entry ) : ASSET_NAMES,
			},
		},
	},
} );

export function productionBuild(): Vite.Plugin[] {
	let manifest: Manifest;
	let outDir: string | undefined;
	let themeHeader: string | undefined;
	const entryByEnvironment = new Map< string, Entry >();
	const built = new Map< string, BuiltEntry >();
	const filesByEntry = new Map< Entry, string[] >();

	function finish( config: Vite.ResolvedConfig ) {
		const folder = buildFolder( manifest.root );
		const inFolder = ( file: string ) => path.join( folder, file );
		const earlier = [ 'enqueue.php', LAST_BUILD ].flatMap( ( file ) =>
			filesListedIn( String( readIfPresent( inFolder( file ) ) ?? '' ) )
		);
		writeAtomically(
			inFolder( 'enqueue.php' ),
			renderEnqueuePhp( manifest, { entries: built } )
		);
		[ LAST_BUILD, HEARTBEAT ].forEach( ( file ) => removeFile( inFolder( file ) ) );

		// Old files go last, so that a failed build never leaves the site without the file that it requires.
		if ( config.build.emptyOutDir !== false ) {
			const current = [ ...filesByEntry.values() ].flat();
			removeUnchanged(
				folder,
				earlier.filter( ( { file } ) => ! current.includes( file ) )
			);
		}
	}

	const orchestrate: Vite.Plugin = {
		name: 'wp-block-refresh:build',
		apply: 'build',
		config( config ) {
			manifest = readManifest( rootOf( config ) );
			outDir = config.build?.outDir;
			manifest.entries.forEach( ( entry, index ) =>
				entryByEnvironment.set( `${ entry.name.replace( /\W/g, '_' ) }_${ index }`, entry )
			);
			return {
				// Files find each other by relative URLs, wherever the theme is installed.
				base: config.base ?? './',
				build: { assetsDir: ASSETS },
				builder: { sharedConfigBuild: true },
				environments: Object.fromEntries(
					[ ...entryByEnvironment ].map( ( [ name, entry ] ) => [
						name,
						environmentFor( entry, manifest.root ),
					] )
				),
			};
		},
		configResolved( { environments } ) {
			const isElsewhere =
				outDir && path.resolve( manifest.root, outDir ) !== buildFolder( manifest.root );
			// It does apply to the project's own entries.
			if ( isElsewhere && ! environments.client.build.rolldownOptions.input ) {
				throw refusal(
					`Remove build.outDir ("${ outDir }") from your Vite config: what assets.json lists is built into build/, where your PHP requires enqueue.php.`
				);
			}
		},
		async buildApp( builder ) {
			const { client } = builder.environments;
			if ( client.config.build.rolldownOptions.input ) {
				await builder.build( client );
			}
			// Otherwise Vite looks for an index.html.
			client.isBuilt = true;
			for ( const name of entryByEnvironment.keys() ) {
				await builder.build( builder.environments[ name ] );
			}
			if ( ! entryByEnvironment.size ) {
				finish( builder.config );
			}
		},
	};

	const buildEntry = ( entry: Entry, config: Vite.ResolvedConfig ): Vite.Plugin => ( {
		name: 'wp-block-refresh:entry',
		options: ( options ) => ( {
			...options,
			input: entry.type === 'js' ? entry.source : STYLE_ENTRY,
		} ),
		resolveId: ( id ) => ( id === STYLE_ENTRY ? `\0${ id }` : undefined ),
		load: ( id ) =>
			id === `\0${ STYLE_ENTRY }`
				? `import ${ JSON.stringify( withSlashes( entry.source ) ) };`
				: undefined,
		transform( code, id ) {
			// Sass has run, and the minifier has not.
			if ( entry === manifest.stylesheet && id === withSlashes( entry.source ) ) {
				themeHeader = findThemeHeader( code );
			}
		},
		renderChunk: {
			order: 'post',
			// With the padding, the source map holds.
			handler: ( code ) => ( {
				code: code.replace( VITE_OWN_URL, ( { length } ) => OWN_URL.padEnd( length ) ),
				map: null,
			} ),
		},
		generateBundle: {
			order: 'post',
			handler( _, bundle ) {
				const [ scriptFile, styleFile ] = [ `${ entry.name }.js`, styleFileOf( entry ) ];
				const script = bundle[ scriptFile ] as Vite.Rolldown.OutputChunk;
				const style = bundle[ styleFile ] as Vite.Rolldown.OutputAsset | undefined;
				if ( style ) {
					// Vite leaves this mark in when a build has one stylesheet.
					style.source = String( style.source ).replace( /\/\*\$vite\$:\d+\*\//, '' );
				}
				const result: BuiltEntry = {
					styles: style
						? [ { file: styleFile, version: contentVersion( style.source ) } ]
						: [],
				};
				if ( entry.type === 'js' ) {
					const dependencies = [
						...new Set( script.moduleIds.flatMap( handleOf ) ),
					].sort();
					const version = contentVersion( script.code );
					result.script = { file: scriptFile, version, dependencies };
				} else {
					delete bundle[ scriptFile ];
					delete bundle[ `${ scriptFile }.map` ];
				}

				if ( entry === manifest.stylesheet ) {
					const folder = path.join( buildFolder( manifest.root ), styleFile, '..' );
					const css = String( style?.source ?? '' );
					writeStylesheet( manifest, css, folder, themeHeader );
				}
				if ( manifest.assets.some( ( asset ) => asset.entry === entry ) ) {
					built.set( entry.name, result );
				} else {
					delete bundle[ styleFile ];
				}
			},
		},
		writeBundle( _, bundle ) {
			filesByEntry.set( entry, Object.keys( bundle ) );
			if ( filesByEntry.size === entryByEnvironment.size ) {
				finish( config );
			}
		},
	} );

	return [
		orchestrate,
		{ ...bundledGlobals(), apply: 'build', enforce: 'pre' },
		{
			name: 'wp-block-refresh:entries',
			apply: 'build',
			applyToEnvironment( environment ) {
				const entry = entryByEnvironment.get( environment.name );
				return !! entry && buildEntry( entry, environment.getTopLevelConfig() );
			},
		},
	];
}

/** Vite prints an error's stack, which says nothing about a mistake in the config. */
const refusal = ( message: string ) =>
	Object.assign( new UserError( message ), { stack: message } );

/**
 * Deletes scripts and stylesheets that are still as a build wrote them. Images and fonts stay, as they
 * do under wp-scripts, because saved content may point to them.
 */
function removeUnchanged( folder: string, files: ReturnType< typeof filesListedIn > ) {
	for ( const { file, version } of files ) {
		const place = path.join( folder, file );
		const content = isInside( folder, place ) && readIfPresent( place );
		if ( content && contentVersion( content ) === version ) {
			removeFile( `${ place }.map` );
			removeFile( place, folder );
		}
	}
}
