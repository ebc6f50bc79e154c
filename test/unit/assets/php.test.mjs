import { randomUUID } from 'node:crypto';
import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { readManifest, renderEnqueuePhp } from '../../../src/project/assets/index.ts';
import { createProject, phpValue, startSite } from '../../support/index.mjs';

let site, project;

beforeAll( async () => {
	project = createProject(
		{ 'plugin.php': '<?php /* Plugin Name: Test */', 'src/a.js': '', 'src/a.css': '' },
		{ withPackage: false }
	);
	// The browser tests run this PHP on the current WordPress.
	site = await startSite( { version: 'oldest', plugins: [ project.dir ] } );
}, 300_000 );

afterAll( async () => {
	await site?.stop();
	await project?.remove();
} );

const script = ( fields ) => ( { file: 'a.js', version: '1', dependencies: [], ...fields } );
const buildOf = ( entries ) => ( { entries: new Map( Object.entries( entries ) ) } );

/** Loads the PHP for `json` in WordPress after `setUp`, and resolves to what `code` returns. */
function load(
	json,
	code,
	{ build = buildOf( { a: { script: script(), styles: [] } } ), setUp = '' } = {}
) {
	project.write( { 'assets.json': json } );
	// A new name each time, since PHP caches a file by its time to the second.
	const file = `build/${ randomUUID() }.php`;
	project.write( { [ file ]: renderEnqueuePhp( readManifest( project.dir ), build ) } );
	return site.php( `
		${ setUp }
		$file = WP_PLUGIN_DIR . '/' . basename( ${ phpValue( project.dir ) } ) . '/${ file }';
		require $file;
		${ code }` );
}

const NASTY = [
	"'",
	'"',
	'\\',
	'$',
	'$a',
	'{$a}',
	'?>',
	'<?php',
	'*/',
	'\n',
	'\r',
	'\0',
	'\t',
	'\u2028',
	'\\u{41}',
	'%s',
	'é',
	'😀',
	' ',
];
const text = fc
	.array(
		fc.oneof( fc.constantFrom( ...NASTY ), fc.string( { unit: 'binary', maxLength: 2 } ) ),
		{ maxLength: 6 }
	)
	.map( ( parts ) => `x${ parts.join( '' ) }x` );
const handle = text.map( ( value ) => value.replaceAll( '?', '' ) );
const { literal, argument } = fc.letrec( ( tie ) => ( {
	literal: fc.oneof(
		{ maxDepth: 2 },
		text,
		fc.integer(),
		fc.integer().map( ( number ) => number + 0.5 ),
		fc.boolean(),
		fc.array( fc.option( tie( 'literal' ) ), { maxLength: 3 } ),
		fc.dictionary( text, tie( 'literal' ), { minKeys: 1, maxKeys: 2 } )
	),
	// Each is the argument as the file gives it, and the value that PHP must pass.
	argument: fc.oneof(
		{ maxDepth: 2 },
		tie( 'literal' ).map( ( value ) => [ value, value ] ),
		fc.constantFrom( [ '$acme_é', 'a global' ], [ '$this', null ] ),
		fc
			.array( tie( 'argument' ), { maxLength: 3 } )
			.map( ( args ) => [
				[ 'function', 'acme_list', ...args.map( ( [ written ] ) => written ) ],
				args.map( ( [ , value ] ) => value ),
			] )
	),
} ) );

test( 'every value reaches WordPress as the text that it was', () =>
	fc.assert(
		fc.asyncProperty(
			fc.record( {
				prefix: handle,
				name: handle,
				hook: text,
				dependency: text,
				version: text,
				file: text,
				expected: literal,
				passed: argument,
			} ),
			async ( { prefix, name, hook, dependency, version, file, expected, passed } ) => {
				const asset = {
					path: 'a.js',
					handle: name,
					dependencies: [ dependency ],
					condition: [ 'acme_spy', passed[ 0 ], expected ],
				};
				const { src, ...seen } = await load(
					{ config: { handlePrefix: prefix }, assets: { [ hook ]: [ asset ] } },
					`do_action( ${ phpValue( hook ) } );
					$script = wp_scripts()->query( end( wp_scripts()->queue ) );
					return [ 'passed' => $GLOBALS['passed'] ] + (array) $script;`,
					{
						build: buildOf( {
							a: { script: script( { file, version } ), styles: [] },
						} ),
						setUp: `$GLOBALS['acme_é'] = 'a global';
						function acme_list( ...$args ) { return $args; }
						function acme_spy( ...$args ) { $GLOBALS['passed'] = $args; return ${ phpValue( expected ) }; }`,
					}
				);
				expect( seen ).toMatchObject( {
					handle: `${ prefix }-${ name }`,
					deps: [ dependency ],
					ver: version,
				} );
				expect( seen.passed ).toEqual( [ passed[ 1 ] ] );
				expect(
					decodeURIComponent( new URL( src ).pathname.split( '/build/' )[ 1 ] )
				).toBe( file );
			}
		),
		{ seed: Number( process.env.SEED ?? 6 ), numRuns: 60 }
	) );

test.each( [
	[ [ 'func_without_args' ], true ],
	[ [ 'func_without_args', null, false ], false ],
	[ [ 'func_without_args', '' ], false ],
	[ [ 'is_page_template', 'My Custom Template', false ], true ],
	[ [ 'abs', -2039, '2039' ], true ],
	[ [ 'strval', false, 'false' ], false ],
	[ [ '\\get_post_type', [ 'function', 'absint', '1' ], 'post' ], true ],
] )( 'the condition %j is %s', async ( condition, holds ) => {
	const isEnqueued = await load(
		{ assets: { acme: [ { path: 'a.js', condition } ] } },
		"do_action( 'acme' ); return wp_script_is( 'custom-asset-a' );",
		{ setUp: 'function func_without_args() { return ! func_num_args(); }' }
	);
	expect( isEnqueued ).toBe( holds );
} );

test.each( [
	[ [ 'Acme\\missing', null, false ], 'undefined function Acme\\missing()' ],
	[ [ 'is_null', [ 'function', 'missing' ] ], 'undefined function missing()' ],
	[ [ 'absint', null, 0 ], 'Too few arguments' ],
] )( 'the condition %j skips only its own asset, with a notice', async ( condition, cause ) => {
	const from = site.log().length;
	const queue = await load(
		{
			assets: {
				acme: [
					{ path: 'a.js', condition },
					{ path: 'a.js', handle: 'next' },
				],
			},
		},
		"do_action( 'acme' ); return wp_scripts()->queue;"
	);
	expect( queue ).toEqual( [ 'custom-asset-next' ] );
	expect( site.log().slice( from ) ).toMatch( /PHP Notice: +custom-asset-a was not enqueued/ );
	expect( site.log().slice( from ) ).toContain( cause );
} );

test( "a script's CSS gives way to a declared style of the same handle", async () => {
	const styles = await load(
		{
			assets: {
				acme: [ { path: 'a.js' }, { path: 'a.css', dependencies: [ 'dashicons' ] } ],
			},
		},
		`do_action( 'acme' );
		return array_map( function ( $handle ) {
			$style = wp_styles()->query( $handle );
			return [ $handle, basename( $style->src ), $style->deps, $style->extra['rtl'] ?? null ];
		}, wp_styles()->queue );`,
		{
			build: buildOf( {
				a: { script: script(), styles: [ { file: 'imported.css' } ] },
				'a-css': { styles: [ { file: 'declared.css', rtl: true } ] },
			} ),
		}
	);
	expect( styles ).toEqual( [
		[ 'custom-asset-a-css', 'imported.css', [], null ],
		[ 'custom-asset-a', 'declared.css', [ 'dashicons' ], 'replace' ],
	] );
} );

test( 'a second project with the same handles depends on its own scripts', async () => {
	const scripts = await load(
		{ assets: { acme: [ { path: 'a.js' } ] } },
		`require $file;
		do_action( 'acme' );
		return array_map( fn( $handle ) => [ $handle, wp_scripts()->query( $handle )->deps ], wp_scripts()->queue );`,
		{
			build: {
				...buildOf( {
					a: { script: script( { dependencies: [ 'shared' ] } ), styles: [] },
				} ),
				sharedScripts: new Map( [ [ 'shared', script() ] ] ),
			},
		}
	);
	expect( scripts ).toEqual( [
		[ 'custom-asset-a', [ 'shared' ] ],
		[ 'custom-asset-a-2', [ 'shared-2' ] ],
	] );
} );

test( 'a module from a dev server has no ?ver=, and its inline script stays a classic one', async () => {
	const file = 'http://localhost:5173/src/a.js';
	const html = await load(
		{ assets: { acme: [ { path: 'a.js' } ] } },
		`wp_add_inline_script( 'custom-asset-a', 'inline();', 'before' );
		return get_echo();`,
		{
			build: buildOf( {
				a: { script: { file, dependencies: [], module: true }, styles: [] },
			} ),
			setUp: "function get_echo() { ob_start(); wp_scripts()->do_items( 'custom-asset-a' ); return ob_get_clean(); }",
		}
	);
	const [ inline, tag ] = html.match( /<script[^>]*>/g );
	expect( inline ).not.toContain( 'module' );
	expect( tag ).toContain( 'type="module"' );
	expect( tag ).toContain( `src="${ file }"` );
} );
