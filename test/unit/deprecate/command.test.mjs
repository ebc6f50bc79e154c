// The command line of `deprecate`, its use of git, and what it refuses.
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { createQuote, emptyFolder, INDEX, METADATA, NAME, SAVE, VALUES } from './project.mjs';

function changedQuote( files, folder ) {
	const project = createQuote( files, folder );
	project.edit( 'src/save.js', /blockquote/g, 'aside' );
	return project;
}

test( 'a project in a subfolder of its repository, with a helper outside it, from a tag', async () => {
	const project = createQuote(
		{
			'../shared/tag.js': "export const Tag = 'blockquote';",
			'../other/src/index.js': "wp.blocks.registerBlockType( 'acme/quote', {} );",
			'src/save.js': `import { Tag } from '../../shared/tag';\n${ SAVE.replaceAll( 'blockquote', 'Tag' ) }`,
		},
		'wp content/-plügin [1]'
	);
	const markup = await project.store();
	project.git( 'tag', '--annotate', '--message', 'First', 'v1.0' );
	project.edit( '../shared/tag.js', 'blockquote', 'aside' );
	project.commit();
	await project.expectNoChange( 0, 'name an earlier commit with --from' );

	const { status, output } = project.deprecate( [ '--from=v1.0', NAME ], {
		cwd: project.path( 'src' ),
	} );
	expect( output ).toContain( 'Created deprecated.js: v1 is acme/quote as it was at v1.0.' );
	expect( status ).toBe( 0 );
	expect( await project.open( markup ) ).toEqual( [ VALUES ] );
} );

test( '--dry-run prints the code and writes nothing', async () => {
	const project = changedQuote();
	const before = project.contents();
	const output = await project.expectRun( 0, '--dry-run' );
	expect( project.contents() ).toEqual( before );
	await project.expectRun();
	expect( output ).toContain( project.read( 'src/deprecated.js' ).replace( /^(?=.)/gm, '    ' ) );
	expect( output ).toContain( `Would change src/index.js: added v1 to "deprecated".

    + import deprecated from './deprecated';
    + \tdeprecated,
` );
} );

test( 'it warns when HEAD has another version than the latest tag', async () => {
	const project = createQuote();
	project.git( 'tag', 'v1.0' );
	project.rename( 'blockquote', 'aside', [ 'src/save.js' ] );
	expect( await project.expectRun( 0, '--dry-run' ) ).not.toContain( 'Warning' );
	project.commit();
	project.rename( 'aside', 'figure', [ 'src/save.js' ] );
	const WARNING = 'Warning: acme/quote at HEAD differs from v1.0, the latest tag.';
	expect( await project.expectRun( 0, '--dry-run' ) ).toContain(
		`${ WARNING } If sites have that release, run this with --from v1.0.`
	);
	expect( await project.expectRun( 0, '--from', 'v1.0' ) ).not.toContain( 'Warning' );
	expect( await project.expectRun() ).toContain(
		`${ WARNING } The block still has that version.`
	);
} );

test( 'with no block named, it does all that have changed, in one file too', async () => {
	const block = ( name ) =>
		`registerBlockType( 'acme/${ name }', { title: 'A', save: () => <b>${ name }</b> } );\n`;
	const project = createQuote( {
		'src/index.js': INDEX + [ 'one', 'two', 'same' ].map( block ).join( '' ),
	} );
	const markups = [
		await project.store(),
		...[ 'one', 'two' ].map(
			( it ) => `<!-- wp:acme/${ it } --><b>${ it }</b><!-- /wp:acme/${ it } -->`
		),
	];
	await project.expectNoChange( 0, 'Found no deprecation to write since HEAD', [] );

	project.rename( 'blockquote', 'aside', [ 'src/save.js' ] );
	project.edit( 'src/index.js', /<b>(one|two)<\/b>/g, '<i>$1</i>' );
	project.edit( 'src/index.js', /$/, block( 'new' ) );
	const { status, output } = await project.deprecate( [] );
	expect( output.match( /(?<=^Since HEAD, )\S+/gm ) ).toEqual( [ 'acme/one', NAME, 'acme/two' ] );
	expect( status ).toBe( 0 );
	expect( await project.open( ...markups ) ).toEqual( [ VALUES, {}, {} ] );
} );

test( 'with no block named, one that it refuses does not stop the others', async () => {
	const project = changedQuote( {
		'src/other.js': "wp.blocks.registerBlockType( 'acme/other', window.settings );",
	} );
	const { status, output } = await project.deprecate( [] );
	expect( output ).toMatch( /^Left acme\/other alone: The "save".*Created src\/deprecated.js/s );
	expect( status ).toBe( 1 );
} );

test( 'with no browser, it writes the deprecation and says that it is not proven', () => {
	const project = changedQuote();
	const env = { ...process.env, CHROME_PATH: path.join( emptyFolder(), 'chrome' ) };
	const { status, output } = project.deprecate( [ NAME ], { check: true, env } );
	expect( output ).toMatch( /Created src\/deprecated.js.*\n\nNot proven\. .*CHROME_PATH/s );
	expect( status ).toBe( 0 );
} );

test( 'bad arguments change nothing', async () => {
	const project = changedQuote();
	for ( const [ message, ...args ] of [
		[ 'Found no block acme/other', 'acme/other' ],
		[ '"quote" is not a block\'s name', 'quote' ],
		[ '"--help" is not a block\'s name', '--', '--help' ],
		[ 'Git knows no commit "nope"', NAME, '--from', 'nope' ],
		[ 'Git knows no commit "--output=x"', NAME, '--from=--output=x' ],
		[ 'Git knows no commit "^HEAD"', NAME, '--from=^HEAD' ],
		[ 'Git knows no commit ""', NAME, '--from=' ],
		[ 'as in heading=title, and not "rating"', NAME, '--rename', 'rating' ],
		[ 'names "a" twice', NAME, '--rename', 'a=b', '--rename', 'a=c' ],
		[ 'none has lost the attribute "rating" and gained "b"', NAME, '--rename', 'rating=b' ],
	] ) {
		await project.expectRefusal( message, args );
	}
	const before = project.contents();
	for ( const args of [
		[ NAME, '--from', '-v' ],
		[ NAME, '--force' ],
	] ) {
		const { status, output } = project.deprecate( args, {} );
		expect( [ status, output.split( '\n' )[ 2 ] ] ).toEqual( [
			1,
			'Usage: wp-block-refresh deprecate [<block>...] [options]',
		] );
	}
	expect( project.contents() ).toEqual( before );
} );

test( 'a block with a new name gets the advice to migrate, by either name or none', async () => {
	const project = createQuote();
	project.edit( 'src/block.json', NAME, 'studio/saying' );
	const advice = `npx wp-block-refresh migrate --rename ${ NAME }=studio/saying`;
	await project.expectRefusal( advice, [ NAME ] );
	await project.expectRefusal( advice, [ 'studio/saying' ] );
	await project.expectNoChange( 0, advice, [] );
} );

test( 'without git, a repository, a commit or an earlier block, it says which', async () => {
	const project = changedQuote();
	await project.expectRefusal( 'Could not run git', [ NAME ], { env: { PATH: emptyFolder() } } );

	project.write( { 'src/new/block.json': { name: 'acme/new' }, 'src/new/index.js': INDEX } );
	await project.expectRefusal( 'acme/new does not exist at HEAD', [ 'acme/new' ] );

	project.git( 'checkout', '--quiet', '--orphan', 'fresh' );
	await project.expectRefusal( 'no commit yet' );

	project.write( { '.git': null } );
	const env = { ...process.env, GIT_CEILING_DIRECTORIES: path.dirname( project.dir ) };
	await project.expectRefusal( 'git finds no repository here', [ NAME ], { env } );
} );

describe( 'it refuses where a copy could be wrong', () => {
	const using = ( code, name ) => ( {
		'src/save.js': `${ code }\n${ SAVE.replace( '<cite>', `<cite title={ ${ name } }>` ) }`,
	} );

	test.each( [
		[
			'src/save.js:2 at HEAD may change',
			using( "let mode = 'a';\nexport const set = ( next ) => ( mode = next );", 'mode' ),
		],
		[
			'src/save.js:3 at HEAD may change',
			using(
				'const all = {};\nconst fill = ( it ) => { it.a = 1; };\nfill( all );',
				'all.a'
			),
		],
		[
			'src/more.js:2 at HEAD may change',
			{
				...using( "import { all } from './all';", 'all.a' ),
				'src/all.js': 'export const all = {};',
				'src/more.js': "import { all as icons } from './all';\nicons.a = 1;",
			},
		],
		[
			'imports "Shared/text", which is neither',
			using( "import text from 'Shared/text';", 'text' ),
		],
		[ 'uses "import.meta"', using( '', 'import.meta.url' ) ],
		[ 'has a @jsx comment', using( '/** @jsx h */', '1' ) ],
		[
			'uses the module "all" as a whole',
			{
				...using( "import * as all from './all';", 'all[ author ]' ),
				'src/all.js': 'export const Jo = 1;',
			},
		],
		[
			'cannot be read without running',
			{ 'src/index.js': INDEX.replace( '\tsave,', '$&\n\t...window.more,' ) },
		],
		[
			'no script registers it',
			{ 'src/index.js': INDEX.replace( '( metadata,', '( window.name,' ) },
		],
		[ 'registered both in', { 'src/again.js': INDEX } ],
		[
			'src/register.js:1 sets "attributes" as it registers acme/quote',
			{
				'src/index.js':
					"import save from './save';\nexport const name = 'acme/quote', settings = { save };",
				'src/register.js':
					'export default ( { name, settings } ) => wp.blocks.registerBlockType( name, { ...settings, attributes: { id: {} } } );',
			},
		],
		[
			'plugin.php sets the "attributes" of acme/quote in PHP',
			{
				'src/block.json': null,
				'src/index.js':
					"import save from './save';\nwp.blocks.registerBlockType( 'acme/quote', { save } );",
				'plugin.php':
					"<?php register_block_type( 'acme/quote', array( 'attributes' => $attributes ) );",
			},
		],
	] )( '%s', async ( message, files ) => {
		await changedQuote( files ).expectRefusal( message );
	} );

	test.each( [
		[ 'src/save.js has a syntax error', {}, { 'src/save.js': 'export default (' } ],
		[
			'src/save.js:1:1: This is not UTF-8',
			{},
			{ 'src/save.js': Buffer.from( `\uFEFF${ SAVE }`, 'utf16le' ) },
		],
		[
			'src/index.js:1:2: This is not UTF-8',
			{},
			{ 'src/index.js': Buffer.from( INDEX, 'utf16le' ) },
		],
		[
			'src/block.json:1:2: This is not UTF-8',
			{},
			{ 'src/block.json': Buffer.from( JSON.stringify( METADATA ), 'utf16le' ) },
		],
		[
			'src/index.js:1:4: This is not UTF-8',
			{},
			{ 'src/index.js': Buffer.from( `// © Zoë\n${ INDEX }`, 'latin1' ) },
		],
		[
			'imports src/a.svg, which has changed',
			{ ...using( "import a from './a.svg';", 'a' ), 'src/a.svg': '<svg/>' },
			{ 'src/a.svg': '<svg id="a"/>' },
		],
	] )( '%s', async ( message, files, changes ) => {
		const project = changedQuote( files );
		project.write( changes );
		await project.expectRefusal( message );
	} );
} );
