// The command line of `deprecate`, its use of git, and what it refuses.
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { createQuote, emptyFolder, INDEX, NAME, SAVE, VALUES } from './project.mjs';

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
	project.expectOneLine( 0, 'name an earlier commit with --from' );

	const { status, output } = project.deprecate( [ '--from=v1.0', NAME ], {
		cwd: project.path( 'src' ),
	} );
	expect( output ).toContain( 'Created deprecated.js: v1 is acme/quote as it was at v1.0.' );
	expect( status ).toBe( 0 );
	expect( await project.open( markup ) ).toEqual( [ VALUES ] );
} );

test( '--dry-run prints the code and writes nothing', () => {
	const project = changedQuote();
	const before = project.contents();
	const output = project.expectRun( 0, '--dry-run' );
	expect( project.contents() ).toEqual( before );
	project.expectRun();
	expect( output ).toContain( project.read( 'src/deprecated.js' ).replace( /^(?=.)/gm, '    ' ) );
	expect( output ).toContain( `Would change src/index.js: added v1 to "deprecated".

    + import deprecated from './deprecated';
    + \tdeprecated,
` );
} );

test( 'bad arguments change nothing', () => {
	const project = changedQuote();
	for ( const [ message, ...args ] of [
		[ 'Found no block acme/other', 'acme/other' ],
		[ '"quote" is not a block\'s name', 'quote' ],
		[ '"--help" is not a block\'s name', '--', '--help' ],
		[ 'Git knows no commit "nope"', NAME, '--from', 'nope' ],
		[ 'Git knows no commit "--output=x"', NAME, '--from=--output=x' ],
		[ 'Git knows no commit "^HEAD"', NAME, '--from=^HEAD' ],
		[ 'Git knows no commit ""', NAME, '--from=' ],
	] ) {
		project.expectOneLine( 1, message, args );
	}
	const before = project.contents();
	for ( const args of [ [], [ NAME, '--from', '-v' ], [ NAME, '--force' ] ] ) {
		const { status, output } = project.deprecate( args, {} );
		expect( [ status, output.split( '\n' )[ 2 ] ] ).toEqual( [
			1,
			'Usage: wp-block-refresh deprecate <block> [options]',
		] );
	}
	expect( project.contents() ).toEqual( before );
} );

test( 'without git, a repository, a commit or an earlier block, it says which', () => {
	const project = changedQuote();
	project.expectOneLine( 1, 'Could not run git', [ NAME ], { env: { PATH: emptyFolder() } } );

	project.edit( 'src/block.json', NAME, 'acme/new' );
	project.expectOneLine( 1, 'acme/new does not exist at HEAD', [ 'acme/new' ] );

	project.git( 'checkout', '--quiet', '--orphan', 'fresh' );
	project.expectOneLine( 1, 'no commit yet' );

	project.write( { '.git': null } );
	const env = { ...process.env, GIT_CEILING_DIRECTORIES: path.dirname( project.dir ) };
	project.expectOneLine( 1, 'git finds no repository here', [ NAME ], { env } );
} );

describe( 'it refuses where a copy could be wrong', () => {
	const using = ( code, name ) => ( {
		'src/save.js': `${ code }\n${ SAVE.replace( '<cite>', `<cite title={ ${ name } }>` ) }`,
	} );
	const FILTER =
		"wp.hooks.addFilter( 'blocks.getSaveContent.extraProps', 'acme/lang', ( props ) => ( { ...props, lang: 'en' } ) );";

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
	] )( '%s', ( message, files ) => {
		changedQuote( files ).expectOneLine( 1, message );
	} );

	test.each( [
		[ 'src/save.js has a syntax error', {}, { 'src/save.js': 'export default (' } ],
		[
			'src/save.js looks like UTF-16',
			{},
			{ 'src/save.js': Buffer.from( `\uFEFF${ SAVE }`, 'utf16le' ) },
		],
		[
			'imports src/a.svg, which has changed',
			{ ...using( "import a from './a.svg';", 'a' ), 'src/a.svg': '<svg/>' },
			{ 'src/a.svg': '<svg id="a"/>' },
		],
		[
			'The filter of blocks.getSaveContent.extraProps in src/lang.js:1 has changed',
			{ 'src/lang.js': FILTER },
			{ 'src/lang.js': FILTER.replace( "'en'", "'de'" ) },
		],
	] )( '%s', ( message, files, changes ) => {
		const project = changedQuote( files );
		project.write( changes );
		project.expectOneLine( 1, message );
	} );

	test( 'but not for a filter that is as it was, or that changes only `edit`', () => {
		const project = changedQuote( { 'src/lang.js': FILTER } );
		const filter = ( body ) => ( {
			'src/more.js': `wp.hooks.addFilter( 'blocks.registerBlockType', 'acme/more', ( it ) => ${ body } );`,
		} );
		project.write( filter( 'Object.assign( it.supports, { className: false } ) && it' ) );
		project.expectOneLine( 1, 'The filter of blocks.registerBlockType' );
		project.write( filter( '( { ...it, edit: ( props ) => props.attributes.author } )' ) );
		project.expectRun();
	} );
} );
