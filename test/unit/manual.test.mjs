// The manual and the contributors' pages say what the code does.
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { root } from '../support/folders.mjs';

const read = ( file ) => fs.readFileSync( path.join( root, file ), 'utf8' );
const exists = ( file ) => fs.existsSync( path.join( root, file ) );
const filesIn = ( folders, pattern ) =>
	folders.flatMap( ( folder ) =>
		fs
			.readdirSync( path.join( root, folder ), { recursive: true } )
			.filter( ( file ) => pattern.test( file ) && ! file.includes( 'target' + path.sep ) )
			.map( ( file ) => path.join( folder, file ) )
	);

const MANUAL = [ 'README.md', 'CHANGELOG.md', ...filesIn( [ 'docs' ], /\.md$/ ) ];
const FOR_CONTRIBUTORS = [ 'CONTRIBUTING.md', ...filesIn( [ 'contributing' ], /\.md$/ ) ];

const codeSpansIn = ( text ) =>
	[ ...text.matchAll( /`([^`\n]+)`/g ) ].map( ( [ , code ] ) => code );

const linksIn = ( page ) =>
	[ ...read( page ).matchAll( /\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)/g ) ].map(
		( [ , target, anchor ] ) => ( {
			page,
			file: target ? path.join( path.dirname( page ), target ) : page,
			anchor,
		} )
	);

const anchorsOf = ( file ) =>
	( read( file ).match( /(?<=^#+ ).*/gm ) ?? [] ).map( ( heading ) =>
		heading
			.toLowerCase()
			.replace( /[^\w -]/g, '' )
			.replaceAll( ' ', '-' )
	);

test( 'every link leads to a file or a heading', () => {
	const broken = [ ...MANUAL, ...FOR_CONTRIBUTORS ]
		.flatMap( linksIn )
		.filter(
			( { file, anchor } ) =>
				! exists( file ) || ( anchor && ! anchorsOf( file ).includes( anchor ) )
		);
	expect( broken ).toEqual( [] );
} );

test( 'the manual links only to files that the package ships', () => {
	const shipped = [ 'README.md', 'LICENSE', ...JSON.parse( read( 'package.json' ) ).files ];
	const files = MANUAL.flatMap( linksIn ).map( ( { file } ) => file );
	expect( files ).toContain( path.join( 'docs', 'start.md' ) );
	expect( files.filter( ( it ) => ! shipped.includes( it.split( path.sep )[ 0 ] ) ) ).toEqual(
		[]
	);
} );

test( 'each page that the source names exists', () => {
	const named = filesIn( [ 'runtime', 'scripts', 'src' ], /\.(m?[jt]s|rs)$/ ).flatMap(
		( file ) => read( file ).match( /(?<![\w/])(docs|contributing)\/[\w-]+\.md/g ) ?? []
	);
	expect( named ).toContain( 'docs/swc.md' );
	expect( named.filter( ( page ) => ! exists( page ) ) ).toEqual( [] );
} );

test( 'each path that the pages for contributors name exists', () => {
	const named = FOR_CONTRIBUTORS.flatMap( ( page ) => codeSpansIn( read( page ) ) ).filter(
		( it ) => /^(src|runtime|test)\/[\w./-]*(\/|\.\w+)$/.test( it )
	);
	expect( named ).toContain( 'src/cli/' );
	expect( named.filter( ( file ) => ! exists( file ) ) ).toEqual( [] );
} );

test.each( [ 'architecture', 'workarounds' ] )(
	'the page of %s names only functions and classes that exist',
	( page ) => {
		const words = new Set(
			[ 'eslint.config.mjs', ...filesIn( [ 'runtime', 'src' ], /\.m?ts$/ ) ].flatMap(
				( file ) => read( file ).match( /\w+/g ) ?? []
			)
		);
		// The reason for a workaround names the other project's functions.
		const text = read( `contributing/${ page }.md` );
		const ours = page === 'workarounds' ? text.match( /^\|[^|]+/gm ).join( '\n' ) : text;
		const names = codeSpansIn( ours ).filter( ( it ) => /^[a-zA-Z]+$/.test( it ) );
		expect( names.filter( ( name ) => ! words.has( name ) ) ).toEqual( [] );
	}
);

test( 'the page of architecture shows every layer', () => {
	const layers = read( 'eslint.config.mjs' ).match( /(?<='(src|runtime)\/)[\w.-]+(?=')/g );
	const [ , diagram ] = read( 'contributing/architecture.md' ).split( '```' );
	expect( layers.filter( ( name ) => ! diagram.split( /\s+/ ).includes( name ) ) ).toEqual( [] );
} );

test( 'the manual has every tracked function, and every flag that a command has help for', () => {
	const manual = new Set( MANUAL.flatMap( ( page ) => read( page ).match( /[\w-]+/g ) ) );
	const functions = read( 'src/transform/apis.json' ).match( /(?<="name": ")\w+/g );
	const flags = filesIn( [ 'src/cli' ], /\.ts$/ ).flatMap(
		( file ) => read( file ).match( /(?<=^ {2}(-\w, )?)--[\w-]+/gm ) ?? []
	);
	expect( flags ).toContain( '--watch' );
	expect( [ ...functions, ...flags ].filter( ( name ) => ! manual.has( name ) ) ).toEqual( [] );
} );
