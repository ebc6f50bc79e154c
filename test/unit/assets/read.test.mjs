import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import {
	AssetsError,
	createManifestReader,
	hasManifest,
	readManifest,
} from '../../../src/project/assets/index.ts';
import { createProject, root } from '../../support/index.mjs';

const SOURCES = { 'src/js/screen.ts': '', 'src/js/café.js': '', 'src/css/about.scss': '' };

function projectWith( json, files = SOURCES ) {
	const project = createProject( { 'assets.json': json, ...files }, { withPackage: false } );
	onTestFinished( () => project.remove() );
	return project;
}

const read = ( json, files ) => readManifest( projectWith( json, files ).dir );
const front = ( ...assets ) => ( { assets: { wp_enqueue_scripts: assets } } );
const summarize = ( manifest ) =>
	manifest.uses.map( ( { hook, asset } ) => {
		const source = path
			.relative( manifest.root, asset.entry.source )
			.replaceAll( path.sep, '/' );
		return `${ hook } ${ asset.handle } ${ source.normalize() }`;
	} );

function mistakeIn( json, files ) {
	const { error } = createManifestReader( projectWith( json, files ).dir ).read();
	expect( error ).toBeInstanceOf( AssetsError );
	return error.message;
}

describe( 'paths and handles', () => {
	test.each( [
		{ path: '/js/screen', ext: 'js' },
		{ path: 'js/screen.ts' },
		{ path: ' js/screen ', handle: ' js-screen ', hooks: [ 'wp_enqueue_scripts ' ] },
		{ path: './js/screen.js', ext: 'js' },
		{ path: '\\js\\screen', handle: null, condition: null },
	] )( '%j has one source and one handle', ( asset ) => {
		expect( summarize( read( front( asset ) ) ) ).toEqual( [
			'wp_enqueue_scripts custom-asset-js-screen src/js/screen.ts',
		] );
	} );

	test( 'the source folder is config.src, else resources, else src', () => {
		const files = { 'src/a.js': '', 'resources/a.js': '', 'lib/x/a.js': '' };
		const json = front( { path: 'a' } );
		expect( summarize( read( json, files ) )[ 0 ] ).toMatch( / resources\/a\.js$/ );
		expect( summarize( read( { ...json, config: { src: 'lib\\x\\' } }, files ) )[ 0 ] ).toMatch(
			/ lib\/x\/a\.js$/
		);
	} );

	test( 'whr.json is read where there is no assets.json', () => {
		const files = { ...SOURCES, 'whr.json': front( { path: '/js/screen' } ) };
		expect( read( null, files ).entries ).toHaveLength( 1 );
	} );

	test( 'one source under several hooks is one asset', () => {
		const manifest = read( {
			config: { handlePrefix: 'acme' },
			assets: {
				a: [ { path: '/js/screen', hooks: [ 'a', 'b' ], dependencies: [ 'jquery' ] } ],
				c: [ { path: '/js/screen.ts', dependencies: [ 'wp-hooks' ] } ],
			},
		} );
		expect( manifest.uses.map( ( { hook } ) => hook ) ).toEqual( [ 'a', 'b', 'c' ] );
		expect( manifest.assets ).toMatchObject( [
			{ handle: 'acme-js-screen', dependencies: [ 'jquery', 'wp-hooks' ] },
		] );
	} );

	test( 'a script and a stylesheet may share a path, and a name may hold a dot or a space', () => {
		const { entries } = read(
			front( { path: 'a', ext: 'js' }, { path: 'a', ext: 'css' }, { path: 'b [1].min' } ),
			{ 'src/a.js': '', 'src/a.scss': '', 'src/b [1].min.js': '' }
		);
		expect( entries.map( ( { name } ) => name ) ).toEqual( [ 'a', 'a-css', 'b-1-.min' ] );
	} );
} );

test.each( [
	[ { site: 'http://acme.test:8888/blog/' }, 'http://acme.test:8888' ],
	[ { site: 'acme.test' }, 'http://acme.test' ],
	[ { protocol: 'https', host: 'acme.test', port: 443 }, 'https://acme.test' ],
	[ { host: 'localhost', port: '8888' }, 'http://localhost:8888' ],
	[ { site: 'https://a.test', host: 'b.test', port: 1 }, 'https://a.test' ],
	[ { theme: 'acme', themePath: '/var/www' }, undefined ],
] )( 'the site of %j is %s', ( config, site ) => {
	expect( read( { config } ).site ).toBe( site );
} );

describe( 'the file as people save it', () => {
	const clean = JSON.stringify( front( { path: '/js/café' } ), null, '\t' );
	const utf16 = ( text ) => Buffer.from( text, 'utf16le' );

	test.each( [
		[ 'with a byte-order mark', `\uFEFF${ clean }` ],
		[ 'as UTF-16 LE', utf16( `\uFEFF${ clean }` ) ],
		[ 'as UTF-16 BE', utf16( `\uFEFF${ clean }` ).swap16() ],
		[ 'with CRLF', clean.replaceAll( '\n', '\r\n' ) ],
		[ 'with comments', `// Notes\n${ clean.replace( '[', '[ /* "x" */' ) }` ],
		[ 'with trailing commas', clean.replace( /\n\t*[}\]]/g, ',$&' ) ],
		[ 'with decomposed accents', clean.normalize( 'NFD' ) ],
	] )( '%s', ( _, json ) => {
		expect( summarize( read( json ) ) ).toEqual( [
			'wp_enqueue_scripts custom-asset-js-café src/js/café.js',
		] );
	} );

	test( 'as UTF-16 with no mark, it is refused', () => {
		expect( mistakeIn( utf16( clean ) ) ).toMatch( /^assets\.json:1:2: .*UTF-16/ );
	} );

	test.each( [ 'css', 'scss', 'js' ] )(
		'a .%s source in a legacy code page is named',
		( ext ) => {
			const files = { [ `src/a.${ ext }` ]: Buffer.from( '\n/* é */', 'latin1' ) };
			expect( mistakeIn( front( { path: 'a' } ), files ) ).toMatch(
				`src/a.${ ext }:2:4: This is not UTF-8`
			);
		}
	);

	test( 'in a legacy code page, it is refused at the first such character', () => {
		expect( mistakeIn( Buffer.from( clean, 'latin1' ) ) ).toMatch(
			/^assets\.json:5:21: .*Save the file as UTF-8/
		);
	} );
} );

describe( 'a mistake has its place and its fix', () => {
	// The "^" marks the place, and is taken out.
	const asset = ( fields ) => `{ "assets": { "init": [\r\n\t{ ${ fields } } ] } }`;
	const condition = ( json ) => asset( `"path": "/js/screen", "condition": ${ json }` );

	test.each( [
		[ '^', 'The file is empty' ],
		[ '^[]', 'must be an object' ],
		[ '{ ^"asets": {} }', 'Did you mean "assets"?' ],
		[ '{ "config": {} ^"assets": {} }', 'A comma is missing' ],
		[ '{ ^“assets”: {} }', 'straight double quotes' ],
		[ '{ "assets": { "a": [], ^"a": [] } }', '"a" appears twice' ],
		[ '{ "assets": { "a": ^{} } }', '"a" must be a list' ],
		[ '{ "config": { ^"handleprefix": "a" } }', 'Did you mean "handlePrefix"?' ],
		[ '{ "config": { "src": ^"../x" } }', 'outside the project' ],
		[ '{ "config": { "site": ^"http://*.test" } }', 'not the address of a single site' ],
		[ '{ "config": { "host": "a", "port": ^"80a" } }', 'from 1 to 65535' ],
		[ '{ "config": { "stylesheet": ^"js/screen" } }', 'no source file src/js/screen (.css' ],
		[ '{ "assets": { "a": [ ^{ "ext": "js" } ] } }', 'has no "path"' ],
		[ asset( '"path": ^"/js/scren"' ), 'Did you mean src/js/screen.ts?' ],
		[ asset( '"path": ^"/css/about", "ext": "js"' ), 'src/css/about.scss is css' ],
		[ asset( '"path": "/css/about", "ext": ^"scss"' ), '"css" (for Sass too)' ],
		[ asset( '"path": ^"/../../x"' ), 'outside the source folder' ],
		[ asset( '"path": ^"js\\screen"' ), 'A backslash starts an escape' ],
		[ asset( '"path": ^"js\\new"' ), 'Write "/" instead' ],
		[ asset( '"path": "/js/screen", "dependencies": ^"jquery"' ), 'must be a list' ],
		[ asset( '"path": "/js/screen", "handle": ^"a?b"' ), 'cuts a handle short' ],
		[
			asset( '"path": "/js/screen", "handle": "a" },\n{ "path": "/js/café", "handle": ^"a"' ),
			'"custom-asset-a" already belongs to the asset on line 2',
		],
		[ condition( '^"is_page"' ), 'A condition is [ function, argument, expected ]' ],
		[ condition( '^[ "a", 1, 2, 3 ]' ), 'A condition is' ],
		[ condition( '[ ^"is_page()" ]' ), 'not the name of a PHP function' ],
		[ condition( '[ ^"is_page\\n" ]' ), 'not the name of a PHP function' ],
		[ condition( '[ ^"EVAL", "1" ]' ), 'is a PHP keyword' ],
		[ condition( '[ "a", [ "function", ^"b;c" ] ]' ), 'not the name of a PHP function' ],
		[ condition( '[ "a", ^[ "function" ] ]' ), 'Name the function' ],
		[ condition( '[ "a", ^"$post->ID" ]' ), 'not the name of a PHP variable' ],
	] )( '%j', ( marked, message ) => {
		const lines = marked.split( '^' )[ 0 ].split( '\n' );
		const actual = mistakeIn( marked.replace( '^', '' ) );
		expect( actual.split( ': ' )[ 0 ] ).toBe(
			`assets.json:${ lines.length }:${ lines.at( -1 ).length + 1 }`
		);
		expect( actual ).toContain( message );
	} );

	test( 'a path that fits two files', () => {
		expect( mistakeIn( front( { path: 'a' } ), { 'src/a.js': '', 'src/a.ts': '' } ) ).toContain(
			'could be src/a.js or src/a.ts'
		);
	} );

	test( 'all mistakes come at once, in order', () => {
		expect( mistakeIn( '{ "assets": { "a": 1 },\n"config": { "x": 1 } }' ) ).toMatch(
			/^assets\.json:1:.*\nassets\.json:2:.*$/
		);
	} );
} );

test( 'a reader keeps the last good manifest, and watches for the missing source', () => {
	const project = projectWith( front( { path: '/js/screen' } ) );
	const reader = createManifestReader( project.dir );
	const good = reader.read().manifest;
	project.write( { 'assets.json': front( { path: '/js/new' } ) } );
	const { manifest, error, watched } = reader.read();
	expect( manifest ).toBe( good );
	expect( error.message ).toContain( 'src/js/new' );
	expect( watched ).toContain( project.path( 'src/js/new.tsx' ) );
} );

test.each( [
	[ false, null ],
	[ false, '{ "main.js": "main.3f2a.js" }' ],
	[ false, '[ "logo.png" ]' ],
	[ true, '{}' ],
	[ true, '{ "asets": {} }' ],
	[ true, '{ "wp_enqueue_scripts": [] }' ],
	[ true, '{ "assets": ' ],
] )( 'it is %s that %s is meant for us', ( isOurs, json ) => {
	expect( hasManifest( projectWith( json ).dir ) ).toBe( isOurs );
} );

describe( 'the JSON Schema', () => {
	const Ajv = createRequire( import.meta.url )( 'ajv' );
	const schema = JSON.parse( fs.readFileSync( path.join( root, 'assets.schema.json' ), 'utf8' ) );
	const validate = new Ajv().compile( schema );

	test( 'has the keys that the reader takes', () => {
		const offered = ( json ) =>
			mistakeIn( json )
				.match( /Use (.*)\./ )[ 1 ]
				.split( ', ' );
		const keys = ( { properties } ) => Object.keys( properties ).sort();
		const unknown = { zzzzzzzz: 1 };
		expect( offered( unknown ).sort() ).toEqual( keys( schema ) );
		expect( offered( { config: unknown } ).sort() ).toEqual( keys( schema.properties.config ) );
		expect( offered( front( unknown ) ).sort() ).toEqual(
			keys( schema.definitions.assets.items )
		);
	} );

	test.each( [
		[ true, JSON.parse( fs.readFileSync( path.join( root, 'examples/theme/assets.json' ) ) ) ],
		[ true, front( { path: 'a', condition: [ 'Acme\\is_shop', [ 'function', 'b' ], 1 ] } ) ],
		[ false, front( { path: 'a', condition: [ 'is_page()' ] } ) ],
		[ false, front( { path: 'a', ext: 'scss' } ) ],
		[ false, { assets: { my_hook: [ {} ] } } ],
	] )( 'says %s to %j', ( isValid, json ) => {
		expect( validate( json ) ).toBe( isValid );
	} );
} );
