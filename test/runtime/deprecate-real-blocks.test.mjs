// `deprecate` on code that we did not write, judged by the scripts of a real WordPress in jsdom.
import fs from 'node:fs';
import path from 'node:path';
import vm from 'node:vm';
import { JSDOM, VirtualConsole } from 'jsdom';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { bundle, createRepository, parseBlock, register } from '../support/deprecations.mjs';
import { cached, remove, scratchFolder } from '../support/folders.mjs';
import { openProject, toolCommand } from '../support/project.mjs';
import { unpackFromNpm } from '../support/wordpress/downloads.mjs';
import { provideWordPress } from '../support/wordpress/site.mjs';
import { VERSION } from '../sweep/library.mjs';

const scratch = scratchFolder( 'deprecate-real' );
let page;

/** A page with all the scripts that WordPress's block library depends on, but none of its blocks. */
async function loadWordPress() {
	const includes = path.join( await provideWordPress(), 'wp-includes' );
	const read = ( file ) => fs.readFileSync( path.join( includes, file ), 'utf8' );
	const table = read( 'assets/script-loader-packages.php' );
	const dependenciesOf = ( name ) =>
		table
			.match(
				new RegExp( `'${ name }(?:\\.min)?\\.js' => array\\(\\s*'dependencies'([^)]*)` )
			)[ 1 ]
			.match( /(?<='wp-)(?!polyfill)[\w-]+/g ) ?? [];
	const names = new Set();
	const add = ( name ) => {
		if ( ! names.has( name ) ) {
			dependenciesOf( name ).forEach( add );
			names.add( name );
		}
	};
	dependenciesOf( 'block-library' ).forEach( add );

	const dom = new JSDOM( '<!doctype html>', {
		url: 'http://localhost/',
		runScripts: 'outside-only',
		pretendToBeVisual: true,
		virtualConsole: new VirtualConsole(),
	} );
	const run = ( code ) => vm.runInContext( code, dom.getInternalVMContext() );
	Object.assign( dom.window, {
		structuredClone,
		TextEncoder,
		TextDecoder,
		matchMedia: () => ( { matches: false, addEventListener() {}, addListener() {} } ),
	} );
	const vendor = [ 'react', 'react-dom', 'react-jsx-runtime', 'moment' ];
	for ( const name of [ ...vendor.map( ( it ) => `vendor/${ it }` ), ...names ] ) {
		run( read( `js/dist/${ name }.min.js` ) );
	}
	return { window: dom.window, run };
}

beforeAll( async () => {
	page = await loadWordPress();
} );

afterAll( () => {
	page?.window.close();
	remove( scratch );
} );

describe( '@wordpress/block-library', () => {
	/** Only `edit` uses these, and they need packages that are not among the test tools. */
	const LEFT_OUT =
		/\.s?css$|\/gap-styles$|^(html-react-parser|fast-average-color|@arraypress\/|@wordpress\/(ui|global-styles-engine|latex-to-mathml|wordcount)$)/;
	const SAMPLES = {
		string: 'sample',
		'rich-text': 'Some <em>text</em>',
		number: 3,
		boolean: true,
	};
	/** The whole library takes a minute. These have helpers, TypeScript, or lists in each form. */
	const USUAL =
		'button code cover image media-text more navigation-link quote table-of-contents video';
	const isChosen = ( folder ) => process.env.EVERYTHING || USUAL.split( ' ' ).includes( folder );
	let project, allFolders, folders, stored;

	async function load() {
		const entry = allFolders.map( ( it ) => `require( './src/${ it }' ).init();` ).join( '\n' );
		register( page, await bundle( page, project.dir, entry, LEFT_OUT ) );
	}

	/** Returns what the command printed, if it needed help. With no name, it finds the blocks itself. */
	async function run( ...names ) {
		const { status, output } = await project.deprecate( names );
		return status === 0 ? undefined : output;
	}

	/** Markup from the block's example and from made-up values, in each version that it has had. */
	function storedMarkupOf( name ) {
		const { blocks } = page.window.wp;
		const type = blocks.getBlockType( name );
		const own = JSON.parse( project.read( `src/${ name.slice( 5 ) }/block.json` ) ).attributes;
		const madeUp = Object.entries( own ?? {} )
			.map( ( [ key, it ] ) => [ key, it.enum?.[ 0 ] ?? SAMPLES[ it.type ] ] )
			.filter( ( [ , value ] ) => value !== undefined );
		const samples = [
			type.example?.attributes ?? {},
			Object.fromEntries( madeUp ),
			...madeUp.map( ( entry ) => ( {
				...type.example?.attributes,
				[ entry[ 0 ] ]: entry[ 1 ],
			} ) ),
		].slice( 0, process.env.EVERYTHING ? undefined : 3 );
		const save = ( version, attributes ) => {
			try {
				const all = { apiVersion: 1, supports: {}, name, ...version };
				const defaults = Object.entries( all.attributes ?? {} ).map( ( [ key, it ] ) => [
					key,
					it.default,
				] );
				const values = { ...Object.fromEntries( defaults ), ...attributes };
				const comment = Object.fromEntries(
					Object.entries( attributes ).filter(
						( [ key ] ) => all.attributes[ key ] && ! all.attributes[ key ].source
					)
				);
				const html = blocks.getSaveContent( all, values );
				const markup = `<!-- wp:${ name.slice( 5 ) } ${ JSON.stringify( comment ) } -->${ html }<!-- /wp:${ name.slice( 5 ) } -->`;
				const parsed = parseBlock( page, markup );
				return parsed.isValid ? [ { markup, parsed } ] : [];
			} catch {
				// A made-up value need not suit every version.
				return [];
			}
		};
		return {
			latest: samples.flatMap( ( it ) => save( type, it ) ),
			older: ( type.deprecated ?? [] ).flatMap( ( it ) => save( it, samples[ 0 ] ) ),
		};
	}

	/** Puts what `save` returns in a new element. `prepare` may change the attributes that it gets. */
	function changeSave( folder, prepare = 'attributes' ) {
		project.edit( `src/${ folder }/save.js`, /^export default /m, 'const inner = ' );
		const file = `src/${ folder }/save.js`;
		project.write( {
			[ file ]: `${ project.read( file ) }
export default ( { attributes, ...props } ) => (
	<article data-changed="">{ inner( { ...props, attributes: ${ prepare } } ) }</article>
);
`,
		} );
	}

	beforeAll( async () => {
		const source = await cached(
			`block-library-source-${ VERSION }`,
			async ( dir, workDir ) => {
				const [ src ] = await unpackFromNpm(
					`@wordpress/block-library@${ VERSION }`,
					[ 'src' ],
					workDir
				);
				fs.renameSync( src, path.join( dir, 'src' ) );
			}
		);
		const dir = path.join( scratch, 'library' );
		fs.cpSync( source, dir, {
			recursive: true,
			filter: ( file ) => ! /\.(scss|md)$/.test( file ),
		} );
		project = createRepository( dir, {} );
		allFolders = fs
			.readdirSync( project.path( 'src' ) )
			.filter( ( it ) => project.exists( `src/${ it }/save.js` ) );
		folders = allFolders.filter( isChosen );
		await load();
		stored = Object.fromEntries(
			folders.map( ( it ) => [ it, storedMarkupOf( `core/${ it }` ) ] )
		);
	} );

	test( 'the old markup of each block stays valid after a change to its save.js', async () => {
		expect( folders ).toHaveLength( process.env.EVERYTHING ? 63 : 10 );
		folders.forEach( ( folder ) => changeSave( folder ) );
		expect( await run() ).toBeUndefined();

		// Nothing that was written may lean on the project's other files.
		const addedImports = project
			.git( 'diff', '--', '*/deprecated*' )
			.match( /^\+.*from '\..*/gm );
		expect( addedImports ).toBeNull();
		await load();
		const { blocks } = page.window.wp;
		for ( const folder of folders ) {
			const { latest, older } = stored[ folder ];
			expect( latest.length, folder ).toBeGreaterThan( 0 );
			for ( const { markup, parsed } of [ ...latest, ...older ] ) {
				expect.soft( parseBlock( page, markup ), markup ).toEqual( parsed );
			}
			// An older deprecation could have accepted the same markup, so the new one is tried alone.
			const type = blocks.getBlockType( `core/${ folder }` );
			const { deprecated } = type;
			const validCount = () =>
				latest.filter( ( it ) => parseBlock( page, it.markup ).isValid ).length;
			type.deprecated = [];
			// WordPress takes any markup of the Custom HTML block as valid.
			expect.soft( validCount() < latest.length, folder ).toBe( folder !== 'html' );
			type.deprecated = deprecated.slice( 0, 1 );
			expect.soft( validCount(), folder ).toBe( latest.length );
		}
	} );

	test( 'a renamed attribute gets its value from every older version too', async () => {
		const renames = Object.entries( {
			quote: 'citation',
			button: 'text',
			heading: 'content',
			image: 'alt',
			file: 'fileName',
			pullquote: 'citation',
			verse: 'content',
			table: 'caption',
		} ).filter( ( [ folder ] ) => isChosen( folder ) );
		project.git( 'checkout', '--quiet', '.' );
		project.git( 'clean', '--quiet', '--force' );
		renames.forEach( ( [ folder, name ] ) => {
			project.edit(
				`src/${ folder }/block.json`,
				`\n\t\t"${ name }": {`,
				'\n\t\t"renamed": {'
			);
			changeSave( folder, `{ ...attributes, ${ name }: attributes.renamed }` );
		} );
		expect( await run( ...renames.map( ( [ it ] ) => `core/${ it }` ) ) ).toBeUndefined();

		await load();
		for ( const [ folder, name ] of renames ) {
			const { latest, older } = stored[ folder ];
			expect( older.length, folder ).toBeGreaterThan( 0 );
			for ( const { markup, parsed } of [ ...latest, ...older ] ) {
				const { [ name ]: renamed, ...rest } = parsed.attributes;
				expect
					.soft( parseBlock( page, markup ), markup )
					.toEqual( { ...parsed, attributes: { ...rest, renamed } } );
			}
		}
	} );
} );

describe( 'a class that save no longer writes', () => {
	const card = ( attributes, props = '' ) => ( {
		'index.js': `import { registerBlockType } from '@wordpress/blocks';
import { useBlockProps } from '@wordpress/block-editor';
registerBlockType( 'acme/card', {
	apiVersion: 3,
	title: 'Card',
	supports: { color: true },
	attributes: ${ JSON.stringify( attributes ) },
	save: ( { attributes: { tone } } ) => <p { ...useBlockProps.save( { ${ props } } ) } />,
} );`,
	} );
	const toned = ( tone ) =>
		card( { tone: { type: 'string', default: tone } }, 'className: tone && `is-${ tone }`' );

	function createCard( files ) {
		const project = createRepository( fs.mkdtempSync( path.join( scratch, 'card' ) ), files );
		const { blocks } = page.window.wp;
		const load = async () =>
			register( page, await bundle( page, project.dir, "import './index';" ) );
		return {
			...project,
			async store( ...all ) {
				await load();
				return all.map( ( it ) =>
					blocks.serialize( blocks.createBlock( 'acme/card', it ) )
				);
			},
			async open( markups ) {
				await load();
				return markups
					.map( ( markup ) => parseBlock( page, markup ) )
					.map( ( { isValid, attributes } ) => isValid && attributes );
			},
			async deprecate() {
				const { status, output } = await project.deprecate( [] );
				expect( status, output ).toBe( 0 );
			},
		};
	}

	test.each( [
		[ 'dark', '' ],
		[ '', 'dark' ],
	] )( 'keeps its value when the default goes from "%s" to "%s"', async ( from, to ) => {
		const project = createCard( toned( from ) );
		const values = [ {}, { tone: 'light' }, { className: 'own', textColor: 'red' } ];
		const withTone = ( tone ) => values.map( ( it ) => ( { tone, ...it } ) );
		const old = await project.store( ...values );
		project.write( toned( to ) );
		expect( await project.open( old ) ).not.toEqual( withTone( from ) );
		await project.deprecate();
		expect( await project.open( old ) ).toEqual( withTone( from ) );

		const current = await project.store( ...values );
		expect( await project.open( current ) ).toEqual( withTone( to ) );
		expect( await project.open( [ current[ 0 ].replace( 'class="', '$&other ' ) ] ) ).toEqual( [
			{ tone: to, className: 'other' },
		] );
	} );

	test( 'does not stay in className, and a class from elsewhere makes no block an old one', async () => {
		const project = createCard( toned( '' ) );
		const old = await project.store( { tone: 'dark' } );
		const tone = { type: 'string' };
		project.write( card( { tone } ) );
		await project.deprecate();
		expect( await project.open( old ) ).toEqual( [ { tone: 'dark' } ] );

		project.edit( 'index.js', '{"tone"', '{"size":{},"tone"' );
		const [ later ] = await project.store( { size: 2 } );
		expect( await project.open( [ later.replace( 'class="', '$&other ' ) ] ) ).toEqual( [
			{ size: 2, className: 'other' },
		] );
	} );
} );

test.each( [
	[ 'standard', 'src/card/index.js', 'src/card/save.js' ],
	[ 'es5', 'index.js', 'index.js' ],
] )( "create-block's %s template", async ( template, entry, save ) => {
	const folder = openProject( path.join( scratch, template ) );
	// create-block ends by installing wp-scripts, which is not needed here.
	folder.write( { 'bin/npm': '#!/bin/sh\necho 10.9.0\n', 'bin/npm.cmd': '@echo 10.9.0\r\n' } );
	fs.chmodSync( folder.path( 'bin/npm' ), 0o755 );
	await folder.run( toolCommand( '@wordpress/create-block', 'card', '--template', template ), {
		env: { PATH: folder.path( 'bin' ) + path.delimiter + process.env.PATH },
	} );
	const project = createRepository( folder.path( 'card' ), {} );
	const metadata = project.read( path.join( entry, '../block.json' ) );
	const load = async () => {
		// PHP sends the metadata to the page.
		const fromPhp = `wp.blocks.unstable__bootstrapServerSideBlockDefinitions( { 'create-block/card': ${ metadata } } );`;
		register( page, fromPhp + ( await bundle( page, project.dir, `import './${ entry }';` ) ) );
	};
	await load();
	const { blocks } = page.window.wp;
	const markup = blocks.serialize( blocks.createBlock( 'create-block/card' ) );
	expect( markup ).toContain( '<p class="wp-block-create-block-card">' );

	project.edit( save, 'hello from the saved content', 'goodbye' );
	await load();
	expect( parseBlock( page, markup ).isValid ).toBe( false );
	const { status, output } = project.deprecate( [ 'create-block/card' ], {} );
	expect( status, output ).toBe( 0 );
	await load();
	expect( parseBlock( page, markup ).isValid ).toBe( true );
} );
