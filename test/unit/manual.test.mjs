// The manual says what the code does.
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { root } from '../support/folders.mjs';

const read = ( file ) => fs.readFileSync( path.join( root, file ), 'utf8' );
const filesIn = ( folders, pattern ) =>
	folders.flatMap( ( folder ) =>
		fs
			.readdirSync( path.join( root, folder ), { recursive: true } )
			.filter( ( file ) => pattern.test( file ) && ! file.includes( 'target' + path.sep ) )
			.map( ( file ) => path.join( folder, file ) )
	);

const codeSpansIn = ( text ) =>
	[ ...text.matchAll( /`([^`\n]+)`/g ) ].map( ( [ , code ] ) => code );

test( 'Architecture names only functions and classes that exist, and every layer', () => {
	const page = read( 'docs/architecture.md' );
	const words = new Set(
		[ 'eslint.config.mjs', ...filesIn( [ 'runtime', 'src' ], /\.m?ts$/ ) ].flatMap(
			( file ) => read( file ).match( /\w+/g ) ?? []
		)
	);
	const names = codeSpansIn( page ).filter( ( it ) => /^[a-zA-Z]+$/.test( it ) );
	expect( names.filter( ( name ) => ! words.has( name ) ) ).toEqual( [] );

	const layers = read( 'eslint.config.mjs' ).match( /(?<='(src|runtime)\/)[\w.-]+(?=')/g );
	const [ , diagram ] = page.split( '```' );
	expect( layers.filter( ( name ) => ! diagram.split( /\s+/ ).includes( name ) ) ).toEqual( [] );
} );

test( 'each link in the manual leads to a file that the package ships', () => {
	const shipped = [ 'README.md', 'LICENSE', ...JSON.parse( read( 'package.json' ) ).files ];
	const links = [ 'README.md', ...filesIn( [ 'docs' ], /\.md$/ ) ].flatMap( ( page ) =>
		[ ...read( page ).matchAll( /\]\((?!https?:|#)([^)#]+)/g ) ].map( ( [ , link ] ) =>
			path.join( path.dirname( page ), link )
		)
	);
	const isShipped = ( file ) =>
		fs.existsSync( path.join( root, file ) ) && shipped.includes( file.split( path.sep )[ 0 ] );
	expect( links ).toContain( path.join( 'docs', 'start.md' ) );
	expect( links.filter( ( file ) => ! isShipped( file ) ) ).toEqual( [] );
} );

test( 'every link leads to a heading or a file that the tarball has', () => {
	const shipped = [ 'README.md', 'LICENSE', ...JSON.parse( read( 'package.json' ) ).files ];
	const anchorsOf = ( file ) =>
		( read( file ).match( /(?<=^#+ ).*/gm ) ?? [] ).map( ( heading ) =>
			heading
				.replace( /\]\([^)]*\)/g, '' )
				.toLowerCase()
				.replace( /[^\w -]/g, '' )
				.replaceAll( ' ', '-' )
		);
	const broken = [
		'README.md',
		'CHANGELOG.md',
		'CONTRIBUTING.md',
		...filesIn( [ 'docs' ], /\.md$/ ),
	].flatMap( ( page ) =>
		[ ...read( page ).matchAll( /\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)/g ) ]
			.filter( ( [ , target, anchor ] ) => {
				const file = target ? path.join( path.dirname( page ), target ) : page;
				return (
					! shipped.includes( file.split( path.sep )[ 0 ] ) ||
					! fs.existsSync( path.join( root, file ) ) ||
					( anchor && ! anchorsOf( file ).includes( anchor ) )
				);
			} )
			.map( ( [ link ] ) => `${ page }: ${ link }` )
	);
	expect( broken ).toEqual( [] );
} );
