// The manual says what the code does.
import fs from 'node:fs';
import path from 'node:path';
import { createRequire } from 'node:module';
import { expect, test } from 'vitest';
import { root } from '../support/folders.mjs';

const ts = createRequire( path.join( root, 'package.json' ) )( 'typescript' );

const read = ( file ) => fs.readFileSync( path.join( root, file ), 'utf8' );
const filesIn = ( folders, pattern ) =>
	folders.flatMap( ( folder ) =>
		fs
			.readdirSync( path.join( root, folder ), { recursive: true } )
			.filter( ( file ) => pattern.test( file ) && ! file.includes( 'target' + path.sep ) )
			.map( ( file ) => path.join( folder, file ) )
	);

/** The functions that take a cause, and the index of that argument. */
const TAKES_CAUSE = {
	reloadPage: 1,
	reportOutOfDate: 1,
	requireReload: 1,
	giveUp: 0,
	wait: 0,
	leaveMark: 1,
};
const HOLDS_CAUSE = /^(cause|loadCause|reloadCause)$/;

function descendants( node, found = [] ) {
	ts.forEachChild( node, ( child ) => void descendants( child, found ) );
	found.push( node );
	return found;
}

const nameOf = ( node ) => node?.name?.text ?? node?.text;

/** Every text that can become a cause, with `…` for what is filled in. */
function findCauses() {
	const nodes = filesIn(
		[ 'runtime', 'src/bundlers/webpack-like', 'src/bundlers/vite/dev' ],
		/\.ts$/
	).flatMap( ( file ) =>
		descendants( ts.createSourceFile( file, read( file ), ts.ScriptTarget.Latest, true ) )
	);
	const functionAround = ( node ) => ts.findAncestor( node.parent, ts.isFunctionLike );
	const returnedBy = ( fn ) =>
		ts.isBlock( fn.body )
			? descendants( fn )
					.filter( ( it ) => ts.isReturnStatement( it ) && functionAround( it ) === fn )
					.map( ( it ) => it.expression )
			: [ fn.body ];

	/** The expressions whose value this one may have. */
	function sourcesOf( node ) {
		if ( ts.isConditionalExpression( node ) ) {
			return [ node.whenTrue, node.whenFalse ];
		}
		if ( ts.isBinaryExpression( node ) ) {
			return node.operatorToken.getText() === '&&'
				? [ node.right ]
				: [ node.left, node.right ];
		}
		if ( ts.isCallExpression( node ) ) {
			return [ node.expression, ...node.arguments.filter( ts.isArrowFunction ) ];
		}
		if ( ts.isIdentifier( node ) ) {
			const isNamed = ( it ) => nameOf( it ) === node.text;
			// A parameter has nothing to do with the functions of its name in other files.
			if ( ts.findAncestor( node, ( it ) => it.parameters?.some( isNamed ) ) ) {
				return [];
			}
			const variables = descendants( functionAround( node ) ?? node ).filter(
				ts.isVariableDeclaration
			);
			return [
				...variables.filter( isNamed ).map( ( it ) => it.initializer ),
				...nodes.filter( ts.isFunctionDeclaration ).filter( isNamed ),
			];
		}
		if ( ts.isFunctionLike( node ) ) {
			return returnedBy( node );
		}
		return ts.isParenthesizedExpression( node ) || ts.isAwaitExpression( node )
			? [ node.expression ]
			: [];
	}

	const causes = new Set(
		nodes.flatMap( ( node ) => {
			if ( ts.isCallExpression( node ) ) {
				return node.arguments[ TAKES_CAUSE[ nameOf( node.expression ) ] ] ?? [];
			}
			const isHeld = HOLDS_CAUSE.test( nameOf( node.left ?? node ) );
			return ( isHeld && ( node.initializer ?? node.right ) ) || [];
		} )
	);
	causes.forEach( ( node ) => sourcesOf( node ).forEach( ( it ) => it && causes.add( it ) ) );

	function textsOf( node ) {
		if ( ! ts.isTemplateExpression( node ) ) {
			return ts.isStringLiteralLike( node ) ? [ node.text ] : [];
		}
		return node.templateSpans.reduce(
			( texts, { expression, literal } ) => {
				const choices = ts.isConditionalExpression( expression )
					? sourcesOf( expression ).flatMap( textsOf )
					: [ '…' ];
				return texts.flatMap( ( text ) =>
					choices.map( ( it ) => text + it + literal.text )
				);
			},
			[ node.head.text ]
		);
	}
	return new Set( [ ...causes ].flatMap( textsOf ) );
}

const codeSpansIn = ( text ) =>
	[ ...text.matchAll( /`([^`\n]+)`/g ) ].map( ( [ , code ] ) => code );

test( 'Troubleshooting lists every cause by its printed text, and no other', () => {
	const firstCells = read( 'docs/troubleshooting.md' ).match( /^\| `[^|]+/gm );
	expect( new Set( firstCells.flatMap( codeSpansIn ) ) ).toEqual( findCauses() );
} );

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
