// Builds dist/. Types are checked by `npm run typecheck`, not here.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { checkShippedImports } from './shipped-imports.mjs';

const require = createRequire( import.meta.url );
const root = fileURLToPath( new URL( '..', import.meta.url ) );
const dist = path.join( root, 'dist' );

/** The declarations that the public names lead to. No others ship. */
const PUBLIC_TYPES = /(babel.(index|preset)|vite.(index|vite)|webpack.(index|options))\.d\.ts$/;
const RUNTIME_TYPES = [ 'runtime/entries/index', 'runtime/shared/tracker' ];

/**
 * The packages that ours uses ship inside it. As dependencies, a package manager would merge them
 * with the project's own copies, and change their versions. Only Rspack's binaries are installed.
 */
const DEPENDENCIES = [
	'@babel/parser',
	'@rspack/binding',
	'@rspack/core',
	'@rspack/dev-middleware',
	'@rspack/dev-server',
	'@rspack/plugin-react-refresh',
	'fastest-levenshtein',
	'jsonc-parser',
	'react-refresh',
	'sax',
	'shell-quote',
	'ws',
];

/** What those can load and does not ship, each with the reason that it is not missed. */
const NOT_SHIPPED = [
	// The platform's binary is installed as an optional dependency of ours.
	/^@rspack\/binding-/,
	// src/bundlers/rspack/certificate.ts makes the certificate before the dev server would.
	/^selfsigned$/,
	// For ModuleFederationPlugin, which sends a project to webpack.
	/^@module-federation\//,
	// @babel/parser takes only types from it.
	/^@babel\/types$/,
	// ws works without these native helpers.
	/^(bufferutil|utf-8-validate)$/,
	// For SWC's `externalHelpers`, which we leave off.
	/^@swc\/helpers$/,
];

function copyDependencies() {
	for ( const name of DEPENDENCIES ) {
		const from = path.join( root, 'node_modules', name );
		cpSync( from, path.join( dist, 'node_modules', name ), {
			recursive: true,
			filter: ( file ) =>
				! /(\.d\.[cm]?ts|\.map|(README|CHANGELOG).*\.md|node_modules|bench\.js)$/.test(
					file
				),
		} );
	}
}

function compileForNode() {
	const tsc = require.resolve( 'typescript/bin/tsc' );
	execFileSync( process.execPath, [ tsc, '--noCheck' ], { cwd: root, stdio: 'inherit' } );
	readdirSync( dist, { recursive: true } )
		.filter( ( file ) => file.endsWith( '.d.ts' ) && ! PUBLIC_TYPES.test( file ) )
		.forEach( ( file ) => rmSync( path.join( dist, file ) ) );
}

function declareRuntime() {
	const { transpileDeclaration } = require( 'typescript' );
	for ( const name of RUNTIME_TYPES ) {
		const source = readFileSync( path.join( root, `${ name }.ts` ), 'utf8' );
		const file = path.join( dist, `${ name }.d.ts` );
		mkdirSync( path.dirname( file ), { recursive: true } );
		writeFileSync( file, transpileDeclaration( source, {} ).outputText );
	}
}

/** Bundled and minified: webpack may copy this code into every entry, and pays for each module. */
function bundleForBrowser() {
	const entries = path.join( root, 'runtime', 'entries' );
	for ( const file of readdirSync( entries ) ) {
		const { name, ext } = path.parse( file );
		const isModule = ext === '.mts';
		buildSync( {
			absWorkingDir: root,
			entryPoints: [ path.join( entries, file ) ],
			outfile: path.join( dist, 'runtime', name + ( isModule ? '.mjs' : '.js' ) ),
			format: isModule ? 'esm' : 'cjs',
			bundle: true,
			// The project's bundler finds these, usually among WordPress's globals.
			external: [ 'react', '@wordpress/element' ],
			// This only adds the note by which `import` finds the names of a CommonJS file.
			platform: 'node',
			// Names stay, for stack traces.
			minifyWhitespace: ! isModule,
			minifySyntax: true,
			lineLimit: isModule ? 0 : 200,
			// A linked copy of the package lies outside node_modules, where compilers reach it.
			banner: { js: '// @block-refresh skip' },
			target: 'es2022',
			logLevel: 'error',
		} );
	}
}

/** The part of the build that a change in runtime/ affects. */
export function buildRuntime() {
	rmSync( path.join( dist, 'runtime' ), { recursive: true, force: true } );
	declareRuntime();
	bundleForBrowser();
}

export function build() {
	rmSync( dist, { recursive: true, force: true } );
	compileForNode();
	buildRuntime();
	copyDependencies();
	checkShippedImports( path.join( dist, 'node_modules' ), NOT_SHIPPED );
}

if ( process.argv[ 1 ] === fileURLToPath( import.meta.url ) ) {
	build();
}
