// All that we know of a project before it builds. It is worked out once, by the command or plugin
// through which the user came in, and handed down. Code below reads no flag and no working directory.
import fs from 'node:fs';
import path from 'node:path';
import { CONNECT_FOLDER, hasManifest } from './assets';
import { debug } from '../shared/debug';
import { isInside } from '../shared/paths';
import { entriesFromFlags, sourceFolder, versionFromWpScripts } from './wp-scripts';
import { readFlags, type Flags } from './flags';
import { hasConnectLine } from './main-file';

/** Every path is absolute. */
export interface Project {
	/** The folder in which the command runs. webpack's `context` may be another. */
	readonly root: string;
	/** Where wp-scripts looks for blocks. */
	readonly sourceFolder: string;
	/** One for each of the bundler's configs, in their order. */
	readonly builds: readonly Build[];
	/** The folders that hold a `theme.json` or an `assets.json`. */
	readonly themes: readonly string[];
	/** The root, any `context` that lies outside it, and the folders or files that the user has named. */
	readonly watchedFolders: readonly string[];
	/** The folders or files that the user has named with a leading `!`. Their changes update no page. */
	readonly ignoredPaths: readonly string[];
	/** Where the line of PHP that `init` adds looks for a dev server, if the project has that line. */
	readonly connectFolder?: string;
	/** The versions that the project has installed. */
	readonly toolchain: { readonly [ Tool in keyof typeof TOOLS ]?: string };
	readonly flags: Flags;
	/**
	 * What tells this command from others that the project may run at the same time, into the same
	 * folder. It is empty for a plain `start`.
	 */
	readonly variant: string;
	readonly server: {
		/** The origins that the config names as its site. */
		readonly sites: readonly string[];
		/** Set for folders that send no events: the milliseconds between two looks at the files. */
		readonly pollInterval?: number;
	};
}

export interface Build {
	/** The folder from which the config's relative paths start. */
	readonly context: string;
	readonly outputFolder: string;
	/** The folder of the `assets.json` that applies to it, if there is one. */
	readonly manifestFolder?: string;
}

/** The settings of a bundler's config that decide where things are, under webpack's names. */
interface Locations {
	context?: string;
	output?: { path?: string };
	watchOptions?: { poll?: number | boolean };
	devServer?: false | { watchFiles?: WatchFiles };
}

type WatchFiles = string | { paths?: WatchFiles } | WatchFiles[];

const TOOLS = {
	wpScripts: '@wordpress/scripts',
	webpack: 'webpack',
	devServer: 'webpack-dev-server',
};

/** webpack's interval for a `poll` that gives none. */
const DEFAULT_POLL_MS = 5007;

/** Call it once the configs have loaded, since a config may set wp-scripts' environment variables. */
export function resolveProject( {
	root,
	configs,
	flags = readFlags( [] ),
	sites = [],
}: {
	root: string;
	configs: readonly Locations[];
	flags?: Flags;
	sites?: readonly string[];
} ): Project {
	const builds = configs.map( ( { context = root, output } ) => ( {
		context,
		// webpack's CLI applies its flags only after it has loaded the config.
		outputFolder: path.resolve( root, flags.outputPath ?? output?.path ?? 'dist' ),
		manifestFolder: [ context, root ].find( hasManifest ),
	} ) );
	const folders = [ ...new Set( [ root, ...builds.map( ( { context } ) => context ) ] ) ];
	const poll =
		flags.watchOptionsPoll ??
		configs.find( ( it ) => it.watchOptions?.poll )?.watchOptions?.poll;
	const outermost = folders.filter(
		( folder ) => ! folders.some( ( other ) => other !== folder && isInside( other, folder ) )
	);
	const named = [
		// cmd.exe, which runs npm's scripts on Windows, passes single quotes on.
		...( flags.watch ?? [] ).filter( Boolean ).map( ( it ) => it.replace( /^'(.*)'$/, '$1' ) ),
		...configs.flatMap( ( { devServer } ) => basesOf( devServer ? devServer.watchFiles : [] ) ),
	];
	const added = named
		.filter( ( it ) => it[ 0 ] !== '!' )
		.map( ( it ) => path.resolve( root, it ) );
	const connected = folders.find( ( folder ) => hasConnectLine( folder ) );

	const project: Project = {
		root,
		sourceFolder: path.resolve( root, sourceFolder() ),
		builds,
		themes: folders.filter(
			( folder ) =>
				hasManifest( folder ) || fs.existsSync( path.join( folder, 'theme.json' ) )
		),
		watchedFolders: [ ...new Set( [ ...outermost, ...added ] ) ],
		ignoredPaths: named
			.filter( ( it ) => it[ 0 ] === '!' )
			.map( ( it ) => path.resolve( root, it.slice( 1 ) ) ),
		connectFolder: connected && path.join( connected, CONNECT_FOLDER ),
		toolchain: Object.fromEntries(
			Object.entries( TOOLS ).map( ( [ tool, name ] ) => [
				tool,
				versionFromWpScripts( name, root ),
			] )
		),
		flags,
		variant: variantOf( root, flags ),
		server: {
			sites,
			pollInterval:
				poll === undefined
					? undefined
					: ( poll !== true && Number( poll ) ) || DEFAULT_POLL_MS,
		},
	};
	debug( 'config', `The project is ${ JSON.stringify( project ) }` );
	return Object.freeze( project );
}

/** For each glob, the folder that holds all that it matches. Watching more than that does no harm. */
function basesOf( globs: WatchFiles = [] ): string[] {
	if ( typeof globs !== 'string' ) {
		return Array.isArray( globs )
			? globs.flatMap( ( it ) => basesOf( it ) )
			: basesOf( globs.paths );
	}
	// Ignoring more than an excluding glob matches would lose saves, so it has to name a whole path.
	return [
		globs.replace( globs.startsWith( '!' ) ? /\/\*\*$/ : /[^\\/]*([*?[{]|[+@!]\()[^]*/, '' ),
	];
}

function variantOf( root: string, { config = [], configName = [], env = [] }: Flags ): string {
	const { npm_lifecycle_event: script = '' } = process.env;
	const isDefaultConfig = ( file: string ) =>
		path.resolve( root, file ) === path.join( root, 'webpack.config.js' ) ||
		file.includes( 'node_modules' );
	return [
		entriesFromFlags(),
		sourceFolder() !== 'src' && sourceFolder(),
		...config.filter( ( file ) => ! isDefaultConfig( file ) ),
		...configName,
		...env,
		/^(start|dev|watch|hot)[:-](?!hot$)/.test( script ) && script,
	]
		.filter( Boolean )
		.join();
}
