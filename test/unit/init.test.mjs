import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';

const root = fileURLToPath( new URL( '../..', import.meta.url ) );
const { bin, version } = JSON.parse( fs.readFileSync( path.join( root, 'package.json' ) ) );
fs.mkdirSync( path.join( root, 'test/.tmp' ), { recursive: true } );
const scratch = fs.mkdtempSync( path.join( root, 'test/.tmp/init-' ) );
afterAll( () => fs.rmSync( scratch, { recursive: true } ) );

function folder( files, name = 'acme', parent = scratch ) {
	const cwd = path.join( fs.mkdtempSync( path.join( parent, 'p' ) ), name );
	fs.mkdirSync( cwd );
	for ( const [ file, content ] of Object.entries( files ) ) {
		fs.mkdirSync( path.dirname( path.join( cwd, file ) ), { recursive: true } );
		fs.writeFileSync( path.join( cwd, file ), content );
	}
	const read = ( file, encoding = 'utf8' ) => fs.readFileSync( path.join( cwd, file ), encoding );
	return {
		cwd,
		read,
		json: ( file ) => JSON.parse( read( file ) ),
		contents: () =>
			Object.fromEntries(
				fs
					.readdirSync( cwd, { recursive: true } )
					.filter( ( file ) => fs.statSync( path.join( cwd, file ) ).isFile() )
					.map( ( file ) => [ file, read( file, 'latin1' ) ] )
			),
		run( ...args ) {
			const cli = path.join( root, bin[ 'wp-block-refresh' ] );
			const { status, stdout, stderr } = spawnSync( process.execPath, [ cli, ...args ], {
				cwd,
				// A dev server that starts by mistake would otherwise hold up the whole run.
				timeout: 50_000,
			} );
			return { status, output: `${ stdout }${ stderr }` };
		},
	};
}

/** Runs init, which has to succeed, and to change nothing when it runs again. */
function init( files, ...flags ) {
	const project = folder( files );
	const { status, output } = project.run( 'init', ...flags );
	expect( status, output ).toBe( 0 );
	const once = project.contents();
	expect( project.run( 'init', ...flags ).output ).toContain( 'Already set up' );
	expect( project.contents() ).toEqual( once );
	return { ...project, output };
}

const utf16 = ( text ) => Buffer.from( text, 'utf16le' );
const manifest = ( fields ) => ( {
	'package.json': JSON.stringify( fields, null, '\t' ) + '\n',
} );
const wpScripts = ( scripts = { start: 'wp-scripts start' }, fields = {} ) =>
	manifest( { scripts, devDependencies: { '@wordpress/scripts': '^35.0.0' }, ...fields } );
const theme = { 'style.css': '/* Theme Name: Acme */' };
const REQUIRE = "require __DIR__ . '/build/enqueue.php';";

describe( 'the command', () => {
	test.each( [
		[ [ '--version' ], 0, version ],
		[ [ 'init', '--help' ], 0, '--dry-run' ],
		[ [], 1, 'Usage:' ],
		[ [ 'int' ], 1, 'Unknown command "int"' ],
		[ [ 'init', '--them' ], 1, "Unknown option '--them'" ],
		[ [ 'init', '--vite' ], 1, 'init --theme --vite' ],
		[ [ 'init' ], 1, 'There is no package.json' ],
	] )( '%j', ( args, status, text ) => {
		const project = folder( {} );
		expect( project.run( ...args ) ).toEqual( {
			status,
			output: expect.stringContaining( text ),
		} );
		expect( project.contents() ).toEqual( {} );
	} );

	test( 'a dry run names the changes and writes nothing', () => {
		const project = folder( wpScripts() );
		const { status, output } = project.run( 'init', '--dry-run' );
		expect( status ).toBe( 0 );
		expect( output ).toContain( 'Would create webpack.config.js' );
		expect( project.contents() ).toEqual( wpScripts() );
	} );

	test.each( [
		[ 'broken', '{ "scripts": ', 'is not JSON' ],
		[ 'UTF-16', Buffer.from( '\uFEFF{}', 'utf16le' ), 'UTF-16' ],
		[ 'Latin-1', Buffer.from( '{"é":1}', 'latin1' ), 'package.json:1:3: This is not UTF-8' ],
		[ 'null', 'null', 'has to hold an object' ],
		[ 'toolless', '{}', 'Found no wp-scripts' ],
	] )( 'a %s package.json stops it', ( _, content, cause ) => {
		const project = folder( { 'package.json': content } );
		const before = project.contents();
		expect( project.run( 'init' ) ).toEqual( {
			status: 1,
			output: expect.stringContaining( cause ),
		} );
		expect( project.contents() ).toEqual( before );
	} );

	test( "the next commands are the project's package manager's", () => {
		const { output } = init( { ...wpScripts(), 'pnpm-lock.yaml': '' } );
		expect( output ).toContain( 'pnpm install\n    pnpm run start:hot' );
	} );
} );

describe( 'package.json', () => {
	const before = { name: 'café', scripts: { start: 'wp-scripts start' } };
	const after = {
		name: 'café',
		scripts: { start: 'wp-scripts start', 'start:hot': 'wp-block-refresh start' },
		devDependencies: { 'wp-block-refresh': `^${ version }` },
	};
	test.each( [
		[ 'tabs', ( value ) => JSON.stringify( value, null, '\t' ) + '\n' ],
		[ 'two spaces and no last line end', ( value ) => JSON.stringify( value, null, 2 ) ],
		[
			'a byte-order mark, CRLF and four spaces',
			( value ) => `\uFEFF${ JSON.stringify( value, null, 4 ) }\n`.replaceAll( '\n', '\r\n' ),
		],
	] )( 'keeps %s', ( _, save ) => {
		expect( init( { 'package.json': save( before ) } ).read( 'package.json' ) ).toBe(
			save( after )
		);
	} );

	test( 'may be on one line', () => {
		expect(
			init( { 'package.json': JSON.stringify( before ) } ).json( 'package.json' )
		).toEqual( after );
	} );

	test.each( [
		[ {}, 'wp-block-refresh start' ],
		[
			{ start: 'wp-scripts start --blocks-manifest' },
			'wp-block-refresh start --blocks-manifest',
		],
		[ { watch: 'wp-scripts start a.js b.js' }, 'wp-block-refresh start a.js b.js' ],
		[
			{ build: 'wp-scripts build --source-path=js && zip' },
			'wp-block-refresh start --source-path=js',
		],
		[
			{ dev: 'concurrently "wp-scripts start" "tsc -w"' },
			'concurrently "wp-block-refresh start" "tsc -w"',
		],
	] )( 'the hot script follows %j', ( scripts, command ) => {
		expect( init( wpScripts( scripts ) ).json( 'package.json' ).scripts ).toEqual( {
			...scripts,
			'start:hot': command,
		} );
	} );

	test.each( [
		[ 'run-p start:*', { hot: 'run-p hot:*' } ],
		[ 'concurrently "npm:start:*"', { hot: 'concurrently "npm:hot:*"' } ],
		[
			'concurrently "npm run start:admin" "npm run start:blocks" "npm run start:css"',
			{
				'start:hot':
					'concurrently "npm run hot:admin" "npm run hot:blocks" "npm run start:css"',
			},
		],
	] )(
		'the scripts that %s runs get hot twins, and their configs are wrapped',
		( start, added ) => {
			const scripts = {
				start,
				'start:admin': 'wp-scripts start --config admin.config.js',
				'start:blocks': 'wp-scripts start --output-path=dist',
				'start:css': 'sass --watch a.scss a.css',
			};
			const project = init( {
				...wpScripts( scripts ),
				'admin.config.js': 'module.exports = {};',
			} );
			expect( project.json( 'package.json' ).scripts ).toEqual( {
				...scripts,
				'hot:admin': 'wp-block-refresh start --config admin.config.js',
				'hot:blocks': 'wp-block-refresh start --output-path=dist',
				...( added.hot && { 'hot:css': scripts[ 'start:css' ] } ),
				...added,
			} );
			expect( project.read( 'admin.config.js' ) ).toContain( 'withBlockRefresh( {} )' );
			expect( project.read( 'webpack.config.js' ) ).toContain( 'withBlockRefresh' );
		}
	);

	test( 'a wp-scripts that is too old gets one line, and nothing is written', () => {
		const project = folder( {
			...wpScripts( {} ),
			'node_modules/@wordpress/scripts/package.json': '{ "version": "23.7.2" }',
		} );
		const before = project.contents();
		expect( project.run( 'init' ) ).toEqual( {
			status: 1,
			output: expect.stringMatching(
				/^.*scripts 24\.0\.0 and later, and found 23\.7\.2\. Run: .*\n$/
			),
		} );
		expect( project.contents() ).toEqual( before );
	} );

	test( 'a script that is hot already is the one to run', () => {
		const scripts = { start: 'wp-scripts start', go: 'wp-scripts start --hot' };
		const project = init( wpScripts( scripts ) );
		expect( project.json( 'package.json' ).scripts ).toEqual( scripts );
		expect( project.output ).toContain( 'npm run go' );
	} );

	test( 'a script of the same name is kept', () => {
		const project = folder( wpScripts( { 'start:hot': 'make' } ) );
		expect( project.run( 'init' ) ).toEqual( {
			status: 1,
			output: expect.stringContaining( '    wp-block-refresh start' ),
		} );
		expect( project.json( 'package.json' ).scripts ).toEqual( { 'start:hot': 'make' } );
	} );
} );

describe( 'configs', () => {
	const serve = manifest( { scripts: { start: 'webpack serve' } } );

	// What init inserts stands between « and ».
	test.each( [
		[
			'CommonJS',
			'webpack.config.js',
			wpScripts(),
			`const base = require( 'base' ); // Ours.«\nconst { withBlockRefresh } = require( 'wp-block-refresh/webpack' );»\n\nmodule.exports = «withBlockRefresh( »{\n\t...base,\n}« )»;\n`,
		],
		[
			'a byte-order mark, CRLF, double quotes and no semicolons',
			'webpack.config.js',
			wpScripts(),
			`\uFEFFconst base = require("base")«\r\nconst { withBlockRefresh } = require("wp-block-refresh/webpack")»\r\nmodule.exports = «withBlockRefresh(»[base]«)»\r\n`,
		],
		[
			'two exports, and our name in a comment',
			'webpack.config.js',
			wpScripts(),
			`\uFEFF«const { withBlockRefresh } = require( 'wp-block-refresh/webpack' );\n\n»// 'wp-block-refresh/webpack'\nif ( a ) module.exports = «withBlockRefresh( »a« )»;\nelse module.exports = «withBlockRefresh( »b« )»;\n`,
		],
		[
			'an ES module named by --config',
			'tools/my config.mjs',
			wpScripts( { start: 'wp-scripts start --config "tools/my config.mjs"' } ),
			`import base from 'base';«\nimport { withBlockRefresh } from 'wp-block-refresh/webpack';»\nexport default «withBlockRefresh( »base« )»;\n`,
		],
		[
			'Babel without wp-scripts',
			'babel.config.js',
			serve,
			`module.exports = ( api ) => {\n  return {\n    plugins: [\n      'a', // First.«\n      'wp-block-refresh/babel',»\n    ],\n  };\n};\n`,
		],
		[
			'Babel as JSON with comments',
			'.babelrc',
			serve,
			`{\r\n  // Ours.\r\n  "presets": [ "a" ]«,\r\n  "plugins": [ "wp-block-refresh/babel" ]»\r\n}`,
		],
		[
			'SWC',
			'.swcrc',
			serve,
			`{\n  "jsc": {\n    "target": "es2020"«,\n    "experimental": {\n      "plugins": [ [ "wp-block-refresh/swc", {} ] ]\n    }»\n  }\n}\n`,
		],
		[
			'Vite in TypeScript',
			'vite.config.ts',
			theme,
			`import { defineConfig } from 'vite'«\nimport blockRefresh from 'wp-block-refresh/vite'»\n\nexport default defineConfig(({ mode }: Env) => ({\n  plugins: [other()«, blockRefresh()»],\n}))\n`,
		],
		[
			'Vite through a variable',
			'vite.config.js',
			theme,
			`«import blockRefresh from 'wp-block-refresh/vite';\n\n»const config = {«\n\tplugins: [ blockRefresh() ]\n»};\nexport default config;\n`,
		],
	] )( '%s', ( _, file, others, marked ) => {
		const project = init(
			{ ...others, [ file ]: marked.replace( /«[^»]*»/g, '' ) },
			...( others === theme ? [ '--theme' ] : [] )
		);
		expect( project.read( file ) ).toBe( marked.replace( /[«»]/g, '' ) );
	} );

	test( 'a "type": "module" package gets an ES module', () => {
		const project = init( wpScripts( {}, { type: 'module' } ) );
		expect( project.read( 'webpack.config.js' ) ).toContain(
			'export default withBlockRefresh('
		);
	} );

	test( 'under wp-scripts a Babel config is left as it is', () => {
		const project = init( { ...wpScripts(), '.babelrc': '{}' } );
		expect( project.read( '.babelrc' ) ).toBe( '{}' );
	} );

	test.each( [
		[
			'webpack.config.js',
			'module.exports = {',
			wpScripts(),
			'syntax error',
			'withBlockRefresh(',
		],
		[
			'webpack.config.js',
			'exports.mode = 1;',
			wpScripts(),
			'no `module.exports',
			'withBlockRefresh(',
		],
		[
			'babel.config.js',
			'module.exports = { ...base };',
			serve,
			'spread on line 1',
			'wp-block-refresh/babel',
		],
		[ 'rspack.config.mjs', 'export default {};', serve, 'loader', 'wp-block-refresh/swc' ],
		[
			'vite.config.js',
			'export default { plugins };',
			theme,
			'not a plain list',
			'blockRefresh()',
		],
		[ 'functions.php', '<?php a(); ?>\n<p>', theme, 'ends outside PHP', REQUIRE ],
		[ 'functions.php', '<?php namespace A { }', theme, 'would not run', REQUIRE ],
	] )( '%s as `%s` is left to the user', ( file, content, others, cause, lines ) => {
		const project = folder( { ...others, [ file ]: content } );
		const { status, output } = project.run(
			'init',
			...( others === theme ? [ '--theme' ] : [] )
		);
		expect( status ).toBe( 1 );
		expect( output ).toContain( `${ file } was left alone` );
		expect( output ).toContain( cause );
		expect( output ).toContain( lines );
		expect( project.read( file ) ).toBe( content );
	} );
} );

describe( 'the line that connects pages', () => {
	const LINE =
		"if ( is_file( __DIR__ . '/block-refresh/connect.php' ) ) { include __DIR__ . '/block-refresh/connect.php'; }";
	const PLUGIN = '<?php\n/**\n * Plugin Name: Acme\n */\n';

	test.each( [
		[ 'a theme with no PHP', theme, { 'functions.php': `<?php\n\n${ LINE }\n` } ],
		[
			'a plugin',
			{ 'a.php': '<?php', 'main.php': PLUGIN },
			{ 'main.php': `${ PLUGIN }\n${ LINE }\n` },
		],
		[
			'a theme whose package.json has other tools',
			{
				...theme,
				...manifest( { scripts: { build: 'postcss' } } ),
				'functions.php': '<?php\n',
			},
			{ 'functions.php': `<?php\n\n${ LINE }\n` },
		],
	] )( 'is all that %s gains', ( _, files, changed ) => {
		const project = init( files );
		expect( project.contents() ).toEqual( { ...files, ...changed } );
		expect( project.output ).toMatch( /Next:\n\n {4}npx wp-block-refresh start\n$/ );
	} );

	test( 'is added to a plugin that has a build, or offered where it would not run', () => {
		expect( init( { ...wpScripts(), 'a.php': PLUGIN } ).read( 'a.php' ) ).toContain( LINE );
		const returning = `${ PLUGIN }return 1;\n`;
		const project = init( { ...wpScripts(), 'a.php': returning } );
		expect( project.read( 'a.php' ) ).toBe( returning );
		expect( project.output ).toContain( LINE );
	} );

	const connects = ( { cwd }, file ) => {
		fs.mkdirSync( path.join( cwd, 'block-refresh' ) );
		fs.writeFileSync( path.join( cwd, 'block-refresh/connect.php' ), 'connected' );
		return execFileSync( 'php', [ file ], { cwd, encoding: 'utf8' } ).endsWith( 'connected' );
	};

	test.each( [
		[ 'it is commented out', { 'acme.php': `${ PLUGIN }// ${ LINE }\n` } ],
		[ 'it is in a block comment', { 'acme.php': `${ PLUGIN }/*\n${ LINE }\n*/\n` } ],
		[ 'the plugin has a copy', { 'acme copy.php': PLUGIN, 'acme.php': PLUGIN } ],
		[ 'only the copy has it', { 'acme copy.php': PLUGIN + LINE, 'acme.php': PLUGIN } ],
		[ 'a function returns', { 'acme.php': `${ PLUGIN }function a() {\nreturn 1;\n}\n` } ],
		[ 'functions.php is empty', { ...theme, 'functions.php': '' } ],
		[ 'functions.php is blank', { ...theme, 'functions.php': '\uFEFF\r\n' } ],
	] )( 'runs where %s', ( _, files ) => {
		const project = init( files );
		expect( project.output ).not.toContain( 'may return' );
		expect( connects( project, Object.keys( files ).at( -1 ) ) ).toBe( true );
	} );

	test( 'is not added twice where the main file loads one that has it', () => {
		const files = { 'acme.php': `${ PLUGIN }require 'dev.php';`, 'dev.php': `<?php ${ LINE }` };
		expect( init( files ).contents() ).toEqual( files );
	} );

	test( 'comes with a warning where a return may keep it from running', () => {
		const { output } = init( { 'acme.php': `${ PLUGIN }if ( a() ) {\n\treturn;\n}\n` } );
		expect( output ).toContain( 'acme.php may return at line 6' );
	} );

	test.each( [
		[ 'stops at line 5', { 'acme.php': `${ PLUGIN }\treturn new Acme();\n` } ],
		[ 'stops at line 5', { 'acme.php': `${ PLUGIN }a(); exit;\n${ LINE }\n` } ],
		[ 'a.php and a copy.php each have', { 'a.php': PLUGIN, 'a copy.php': PLUGIN } ],
		[ 'after a <?php tag', { ...theme, 'functions.php': '<p>' } ],
		[ 'functions.php:1:2: This is not UTF-8', { ...theme, 'functions.php': utf16( '<?php' ) } ],
	] )( 'is left to the user: %s', ( cause, files ) => {
		const project = folder( files );
		const before = project.contents();
		const { status, output } = project.run( 'init' );
		expect( output ).toContain( cause );
		expect( output ).toContain( LINE );
		expect( status ).toBe( 1 );
		expect( project.contents() ).toEqual( before );
	} );

	test.each( [
		[ 'init', 'acme.php', utf16( `\uFEFF${ PLUGIN }` ), {} ],
		[ 'start', 'style.css', utf16( '\uFEFF/* Theme Name: Acme */' ), {} ],
		[ 'start', 'package.json', Buffer.from( '{"é":1}', 'latin1' ), theme ],
	] )( '%s names a %s that is not UTF-8', ( command, file, bytes, others ) => {
		expect( folder( { ...others, [ file ]: bytes } ).run( command ) ).toEqual( {
			status: 1,
			output: expect.stringMatching( `^${ file }:1:\\d: This is not UTF-8.*\n$` ),
		} );
	} );

	test( 'is what start asks for when it is missing', () => {
		// Inside the checkout it would find wp-scripts, and wait for a first block.
		const project = folder( theme, 'acme', os.tmpdir() );
		onTestFinished( () => fs.rmSync( path.dirname( project.cwd ), { recursive: true } ) );
		expect( project.run( 'start' ) ).toEqual( {
			status: 1,
			output: expect.stringMatching(
				/one line in functions\.php.*npx wp-block-refresh init\n$/
			),
		} );
	} );
} );

describe( 'themes', () => {
	test.each( [
		[ `<?php\n\n${ REQUIRE }\n`, true ],
		[ `<?php\nif ( true ) {\n${ REQUIRE }\n}\n`, false ],
		[ `<?php\nif ( true )\n${ REQUIRE }\n`, false ],
	] )( 'the bare line of an earlier version gets a guard in %j: %s', ( php, isGuarded ) => {
		const files = { ...theme, 'functions.php': php, 'build/enqueue.php': '<?php echo "once";' };
		const { cwd, read } = init( files, '--theme' );
		expect( read( 'functions.php' ).includes( 'npm install && npm run build' ) ).toBe(
			isGuarded
		);
		expect( execFileSync( 'php', [ 'functions.php' ], { cwd, encoding: 'utf8' } ) ).toBe(
			'once'
		);
	} );

	test.each( [
		[ 'no last line end', '<?php\necho "a"; // Done', 'a' ],
		[ 'a closing tag and CRLF', '<?php\r\necho "a";\r\n?>\r\n', 'a' ],
		[ 'a namespace', '<?php\ndeclare( strict_types=1 );\nnamespace A;\necho "a";\n', 'a' ],
		[ 'tags in strings', `<?php\necho '?>', <<<END\nit's\nEND;\n`, "?>it's" ],
		[ 'HTML in a function', `<?php\nfunction a() { ?>it's<?php }\na();\n`, "it's" ],
		[ 'the line commented out', `<?php\n// ${ REQUIRE }\n`, '' ],
		[ 'Windows-1252', '<?php\necho "caf\xe9";\n', 'caf\xe9' ],
	] )( 'PHP runs the line in a functions.php with %s', ( _, php, printed ) => {
		const project = init(
			{
				...theme,
				'functions.php': Buffer.from( php, 'latin1' ),
				'build/enqueue.php': '<?php echo "+enqueued";',
			},
			'--theme'
		);
		const run = execFileSync( 'php', [ 'functions.php' ], {
			cwd: project.cwd,
			encoding: 'latin1',
		} );
		expect( run ).toBe( `${ printed }+enqueued` );
		const lineEnds = project.read( 'functions.php' ).match( /\r?\n/g );
		expect( new Set( lineEnds ).size ).toBe( 1 );
	} );

	test( 'an existing theme gains only what the build needs, and keeps its assets.json', () => {
		const project = init( { ...theme, 'assets.json': '{}' }, '--theme', '--vite' );
		expect( project.contents() ).toEqual( {
			...theme,
			'assets.json': '{}',
			[ path.join( 'build', 'enqueue.php' ) ]: expect.stringContaining( 'not been built' ),
			'functions.php': expect.stringContaining( `\t${ REQUIRE }\n` ),
			'package.json': expect.stringContaining( '"start:hot": "vite"' ),
			'vite.config.mjs': expect.stringContaining( 'blockRefresh()' ),
		} );
	} );

	test( 'a new theme is named after its folder, whatever that is called', () => {
		const project = folder( { '.git/HEAD': '' }, "Zoë's $theme" );
		expect( project.run( 'init', '--theme' ).status ).toBe( 0 );
		expect( project.read( 'style.css' ) ).toContain( "Theme Name: Zoë's $theme\n" );
		expect( project.json( 'assets.json' ).config.handlePrefix ).toBe( 'zoe-s-theme' );
		expect( project.json( 'package.json' ).scripts ).toEqual( {
			'start:hot': 'wp-block-refresh start',
			build: 'wp-scripts build',
		} );
	} );

	test.each( [
		[ 'no theme is created among other files', { 'plugin.php': '<?php' } ],
		[
			"another tool's assets.json is not taken over",
			{ ...theme, 'assets.json': '{"main.js":1}' },
		],
		[
			'no script is added that would empty a build folder of their own',
			{ ...theme, [ path.join( 'build', 'by-hand.js' ) ]: '' },
		],
	] )( '%s', ( _, files ) => {
		const project = folder( files );
		expect( project.run( 'init', '--theme' ).status ).toBe( 1 );
		expect( project.contents() ).toEqual( files );
	} );
} );
