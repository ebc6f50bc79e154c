// A classic script cannot share chunks, so each entry is built on its own, as a Vite environment.
import fs from 'node:fs';
import path from 'node:path';
import {
	contentVersion,
	findThemeHeader,
	readManifest,
	renderEnqueuePhp,
	writeStylesheet,
	type BuiltEntry,
	type Entry,
	type Manifest,
} from '../assets';
import { relativePath, withSlashes } from '../shared/paths';
import { bundledGlobals, handleOf } from './globals';
import { buildFolder, PREFIX, rootOf } from './ids';
import type { Vite } from './vite';

const STYLE_ENTRY = `${ PREFIX }style-entry.js`;

const ASSETS = 'assets';

/** Vite writes each url() as seen from the assets folder, so every stylesheet has to be in it. */
const styleFileOf = ( entry: Entry ) => `${ ASSETS }/${ entry.name.replaceAll( '/', '--' ) }.css`;

const environmentFor = ( entry: Entry, root: string ): Vite.EnvironmentOptions => ( {
	consumer: 'client',
	build: {
		outDir: buildFolder( root ),
		emptyOutDir: false,
		copyPublicDir: false,
		cssCodeSplit: false,
		modulePreload: false,
		rolldownOptions: {
			output: {
				format: 'iife',
				strict: true,
				codeSplitting: false,
				entryFileNames: () => `${ entry.name }.js`,
				// Vite gives that name to the one stylesheet of a build.
				assetFileNames: ( { names } ) =>
					names[ 0 ] === 'style.css'
						? styleFileOf( entry )
						: `${ ASSETS }/[name]-[hash][extname]`,
			},
		},
	},
} );

export function productionBuild(): Vite.Plugin[] {
	let manifest: Manifest;
	let themeHeader: string | undefined;
	const entryByEnvironment = new Map< string, Entry >();
	const built = new Map< string, BuiltEntry >();
	const filesByEntry = new Map< Entry, string[] >();

	function finish( config: Vite.ResolvedConfig ) {
		const folder = buildFolder( manifest.root );
		fs.mkdirSync( folder, { recursive: true } );
		fs.writeFileSync(
			path.join( folder, 'enqueue.php' ),
			renderEnqueuePhp( manifest, { entries: built } )
		);
		// Old files go last, so that a failed build never leaves the site without the file that it requires.
		if ( config.build.emptyOutDir !== false ) {
			removeAllBut( folder, [ 'enqueue.php', ...[ ...filesByEntry.values() ].flat() ] );
		}
	}

	const orchestrate: Vite.Plugin = {
		name: 'wp-block-refresh:build',
		apply: 'build',
		config( config ) {
			manifest = readManifest( rootOf( config ) );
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

/** Deletes what earlier builds left. A link is removed, never followed. */
function removeAllBut( root: string, kept: string[], folder = root ) {
	for ( const item of fs.readdirSync( folder, { withFileTypes: true } ) ) {
		const file = path.join( folder, item.name );
		const name = relativePath( root, file );
		if ( item.isDirectory() && kept.some( ( each ) => each.startsWith( `${ name }/` ) ) ) {
			removeAllBut( root, kept, file );
		} else if ( ! kept.includes( name ) && ! item.name.startsWith( '.' ) ) {
			fs.rmSync( file, { recursive: true } );
		}
	}
}
