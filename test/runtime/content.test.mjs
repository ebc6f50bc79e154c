// After an update, the open blocks are what parsing the post again would make them.
import { describe, expect, it } from 'vitest';
import { editorScripts, openPost } from './support/post-editor.mjs';
import {
	FIRST,
	INDEX,
	blockJson,
	deprecatedFile,
	deprecation,
	editFile,
	quoteFiles,
	quoteMarkup,
	saveFile,
} from './support/quote-block.mjs';
import { block, load } from './support/session.mjs';

const JO = quoteMarkup( FIRST, { author: 'Jo', rating: 4 } );
const AL = quoteMarkup( FIRST, { author: 'Al' } );
const PERSON = { ...FIRST, author: 'person' };
const STARS = { ...FIRST, rating: 'stars' };
const FOOTER = { ...FIRST, author: 'person', tag: 'footer' };

/** `change` saves files one at a time, and checks after each that nothing was lost. */
async function open( content, files = quoteFiles(), version = 'current' ) {
	const page = await load( files, { globals: await editorScripts( version ) } );
	const post = await openPost( page, content );
	const change = async ( edits, { keepsIds = true } = {} ) => {
		const before = { ...post.state(), ...( ! keepsIds && { ids: expect.anything() } ) };
		for ( const [ name, code ] of Object.entries( edits ) ) {
			await page.patch( { [ name ]: code } );
			expect( post.state() ).toEqual( before );
			expect( page.lines.join( '\n' ) ).not.toMatch( /Uncaught|could not be parsed/ );
		}
	};
	const expectCold = async () => {
		const fresh = await openPost( await page.loadAgain(), content );
		expect( post.blocks() ).toEqual( fresh.blocks() );
	};
	return { page, post, change, expectCold };
}

describe.each( [ 'current', 'oldest' ] )( 'on the %s WordPress', ( version ) => {
	it( 'a renamed attribute keeps stored and typed text, through undo and redo', async () => {
		const { post, change } = await open( JO + AL, quoteFiles(), version );
		await post.type( 1, { author: 'Alma' } );
		await post.type( 1, { author: 'Alma & <em>Bo</em> > 3 ' } );
		await post.undo();
		await change( { save: saveFile( PERSON ), 'block.json': blockJson( PERSON ) } );
		const expectAuthors = ( second ) => {
			expect( post.attributes() ).toEqual( [
				{ person: 'Jo', rating: 4, tone: 'calm' },
				{ person: second, rating: 5, tone: 'calm' },
			] );
			expect( post.content() ).toContain( '<cite>Jo</cite>' );
			expect( post.notices() ).toEqual( [] );
		};
		expectAuthors( 'Alma' );
		expect( post.content() ).toContain( '<cite>Alma</cite>' );
		await post.redo();
		expectAuthors( 'Alma & <em>Bo</em> > 3 ' );
		await post.undo();
		await post.undo();
		expectAuthors( 'Al' );
		expect( post.state() ).toMatchObject( { hasUndo: false, hasRedo: true } );
		await post.redo();
		expectAuthors( 'Alma' );
	} );

	it( 'an invalid block stays so with a wrong deprecation, and is mended by the right one', async () => {
		const { page, post, change, expectCold } = await open( JO, quoteFiles( FOOTER ), version );
		await change( {
			deprecated: deprecatedFile( deprecation( { ...FIRST, tag: 'p' }, FOOTER ) ),
		} );
		expect( post.blocks() ).toMatchObject( [ { isValid: false } ] );
		expect( page.lines ).toEqual( [
			expect.stringContaining( 'Swapped block acme/quote' ),
			expect.stringContaining(
				'No deprecation matches the stored markup of 1 open acme/quote'
			),
		] );

		// A second attempt that differs only in its `save` gets an answer too, and other saves do not.
		await change( { edit: editFile( STARS ) } );
		expect( page.lines.join() ).not.toContain( 'No deprecation' );
		const attempt = deprecation( { ...FIRST, tag: 'p' }, FOOTER ).replace( "'p'", "'q'" );
		await change( { deprecated: deprecatedFile( attempt ) } );
		expect( page.lines.join() ).toContain( 'No deprecation matches' );

		await change( { deprecated: deprecatedFile( deprecation( FIRST, FOOTER ) ) } );
		expect( page.lines[ 1 ] ).toContain( 'of 1 open acme/quote block is valid now' );
		await expectCold();
		await post.type( 0, { rating: 3 } );
		expect( post.content() ).toBe( quoteMarkup( FOOTER, { author: 'Jo', rating: 3 } ) );
	} );
} );

describe( 'a value that Save would drop', () => {
	it( 'is named until the change is reverted, which brings it back', async () => {
		const { post, change, expectCold } = await open( JO + AL );
		await change( { 'block.json': blockJson( STARS ) } );
		await expectCold();
		expect( post.notices() ).toEqual( [
			expect.stringMatching(
				/src\/block\.json, saving .* would drop rating 4 from acme\/quote\. /
			),
		] );
		await post.type( 0, { stars: 3 } );
		await change( { 'block.json': blockJson( FIRST ) } );
		expect( post.attributes()[ 0 ] ).toMatchObject( { rating: 4 } );
		expect( post.notices() ).toEqual( [
			expect.stringContaining( 'drop stars 3 from acme/quote.' ),
		] );
		await post.undo();
		await expect.poll( post.notices, { timeout: 20_000 } ).toEqual( [] );
		expect( post.attributes()[ 0 ] ).toEqual( { author: 'Jo', rating: 4, tone: 'calm' } );
		expect( post.notices() ).toEqual( [] );
		expect( post.content() ).toBe( JO + AL );
	} );

	it( 'is named if a migration forgets it, and not if one converts it', async () => {
		const { post, change, expectCold } = await open( JO + AL );
		await post.type( 1, { rating: 2 } );
		const migrating = ( code ) => deprecatedFile( deprecation( FIRST, STARS, code ) );
		await change( { 'block.json': blockJson( STARS ), deprecated: migrating( '5' ) } );
		expect( post.notices().join() ).toMatch( /rating 4 from acme\/quote, rating 2 from/ );
		await change( { deprecated: migrating( 'old.rating * 20' ) } );
		expect( post.attributes().map( ( it ) => it.stars ) ).toEqual( [ 80, 40 ] );
		expect( post.notices() ).toEqual( [] );

		// What is typed for the new code is not migrated.
		await post.type( 1, { stars: 70 } );
		await change( { deprecated: migrating( 'old.rating * 10' ) } );
		expect( post.attributes().map( ( it ) => it.stars ) ).toEqual( [ 40, 70 ] );
		await post.undo();
		await post.undo();
		await expectCold();
	} );

	it( 'is named if it is typed while the files disagree, and survives a Save in that state', async () => {
		const { post, change } = await open( quoteMarkup( FIRST, { author: '' } ) );
		await change( { save: saveFile( PERSON ) } );
		expect( post.notices() ).toEqual( [] );
		await post.type( 0, { author: 'Jo' } );
		await expect
			.poll( () => post.notices().join(), { timeout: 20_000 } )
			.toContain( 'author "Jo"' );
		await post.save();
		await change( { 'block.json': blockJson( PERSON ) } );
		expect( post.attributes() ).toMatchObject( [ { person: 'Jo' } ] );
	} );

	it( 'is no longer named once it is gone from the stored post', async () => {
		const { post, change } = await open( JO );
		await change( { 'block.json': blockJson( STARS ) } );
		await post.type( 0, { author: 'Joan' } );
		await post.save();
		await expect.poll( post.notices, { timeout: 20_000 } ).toEqual( [] );
		await change( { 'block.json': blockJson( FIRST ) } );
		expect( post.attributes() ).toEqual( [ { author: 'Joan', rating: 5, tone: 'calm' } ] );
	} );
} );

describe( 'inner blocks that Save would drop', () => {
	it( 'are named, stored or not, and come back whole. A changed default is not named', async () => {
		const inner = 'createElement( wp.blockEditor.InnerBlocks.Content )';
		const wrapped = `createElement( 'div', null, ${ inner } )`;
		const boxes = ( box, bare ) =>
			INDEX +
			block( 'box', `save: () => ${ box }` ) +
			block( 'bare', `save: () => ${ bare }` );
		const stored =
			`<!-- wp:acme/box -->\n<div>${ JO }</div>\n<!-- /wp:acme/box -->\n\n` +
			`<!-- wp:acme/bare -->\n${ AL }\n<!-- /wp:acme/bare -->`;
		const index = boxes( wrapped, inner );
		const { page, post, change } = await open( stored, { ...quoteFiles(), index } );
		await change( { index: boxes( `createElement( 'div' )`, 'null' ) } );
		expect( post.notices().join() ).toContain(
			'would drop 1 inner block from acme/box, 1 inner block from acme/bare'
		);
		await post.type( 1, { author: 'Joan' } );
		expect( post.content() ).not.toContain( 'acme/quote' );
		await change( { index, 'block.json': blockJson( { ...FIRST, tone: 'loud' } ) } );
		expect( post.notices() ).toEqual( [] );
		expect( post.content() ).toBe( stored.replace( 'Jo', 'Joan' ) );

		const { createBlock } = page.wp.blocks;
		const children = [ createBlock( 'acme/quote' ), createBlock( 'acme/quote' ) ];
		await post.insert( createBlock( 'acme/box', {}, children ) );
		await change( { index: boxes( `createElement( 'hr' )`, inner ) } );
		expect( post.notices().join() ).toContain(
			'would drop 1 inner block from acme/box, 2 inner blocks from acme/box'
		);
	} );

	it( 'are named if a migration leaves them out, and come back whole', async () => {
		const stored = quoteMarkup( FIRST, { author: 'Jo' }, AL );
		const { post, change } = await open( stored );
		const dropping = `{ ...${ deprecation( FIRST, FIRST ) }, isEligible: () => true, migrate: ( old ) => [ old, [] ] }`;
		await change( { deprecated: deprecatedFile( dropping ) }, { keepsIds: false } );
		expect( post.notices().join() ).toContain( 'would drop 1 inner block from acme/quote' );
		await change( { deprecated: deprecatedFile() }, { keepsIds: false } );
		expect( post.notices() ).toEqual( [] );
		expect( post.attributes().map( ( it ) => it.author ) ).toEqual( [ 'Jo', 'Al' ] );
	} );
} );

describe( 'the stored markup', () => {
	it( 'gives back values that the code at page load did not read', async () => {
		const stored = [ 4, 2 ].map( ( rating ) => quoteMarkup( FIRST, { author: 'Jo', rating } ) );
		const { post, change } = await open( stored.join( '\n\n' ), quoteFiles( STARS ) );
		await post.remove( 0 );
		await change( { 'block.json': blockJson( FIRST ) } );
		expect( post.attributes().map( ( it ) => it.rating ) ).toEqual( [ 2 ] );
		await post.undo();
		expect( post.attributes().map( ( it ) => it.rating ) ).toEqual( [ 4, 2 ] );
	} );

	it( 'may be invalid, and the block stays usable with its values', async () => {
		const { post, change } = await open( JO );
		const shape = { ...FIRST, tag: 'footer' };
		await change( { 'block.json': blockJson( shape ), save: saveFile( shape ) } );
		await post.type( 0, { rating: 3 } );
		expect( post.content() ).toBe( quoteMarkup( shape, { author: 'Jo', rating: 3 } ) );
		expect( post.notices() ).toEqual( [] );
	} );

	it( 'is parsed again for a filter, and for supports', async () => {
		const content = JO.replace( '<blockquote', '<blockquote id="jo"' );
		const { post, change, expectCold } = await open( content );
		await change( { 'block.json': { ...blockJson( FIRST ), supports: { anchor: true } } } );
		const filter = `
			addFilter( 'blocks.getSaveElement', 'acme/id', ( it, type, { anchor } ) => wp.element.cloneElement( it, { id: anchor } ) );
			addFilter( 'blocks.getBlockAttributes', 'acme/loud', ( it ) => ( { ...it, anchor: 'jo', tone: 'loud' } ) );`;
		await change( { index: INDEX + filter } );
		expect( post.blocks() ).toMatchObject( [
			{ isValid: true, attributes: { tone: 'loud' } },
		] );
		await expectCold();
	} );

	it( 'outlasts the removal of its type, with what was typed', async () => {
		const { post, change } = await open( quoteMarkup( FIRST, { author: 'Jo' }, AL ) );
		await post.type( 1, { author: 'Alma' } );
		const before = post.content();
		await change( {
			index: INDEX.replace( 'registerBlockType(', 'void (' ) + block( 'other' ),
		} );
		expect( post.blocks() ).toMatchObject( [ { name: 'core/missing' } ] );
		expect( post.content() ).toBe( before );
		await change( {
			save: saveFile( PERSON ),
			'block.json': blockJson( PERSON ),
			index: INDEX,
		} );
		expect( post.attributes().map( ( it ) => it.person ) ).toEqual( [ 'Jo', 'Alma' ] );
		expect( post.content() ).toBe( before );
	} );
} );

it( 'a block that was parsed before an update, as a pattern is, enters the post in the new shape', async () => {
	const { page, post, change } = await open( JO );
	const [ cached ] = page.wp.blocks.parse( AL );
	await post.insert( page.wp.blocks.createBlock( 'acme/quote', { author: 'Bo' } ) );
	await change( { save: saveFile( PERSON ), 'block.json': blockJson( PERSON ) } );
	await post.insert( page.wp.blocks.cloneBlock( cached ) );
	expect( post.attributes().map( ( it ) => it.person ) ).toEqual( [ 'Jo', 'Bo', 'Al' ] );
	expect( post.content() ).toContain( AL );
} );

it( 'a migration that makes inner blocks keeps the others, runs once, and can be taken back', async () => {
	const stored = quoteMarkup( FIRST, { author: 'Jo', rating: 4 }, AL );
	const { post, change } = await open( stored );
	await post.type( 0, { author: 'Joan' } );
	await post.type( 1, { author: 'Alma' } );
	const [ outer, inner ] = post.ids();
	const wrapping = deprecatedFile( `{
		...${ deprecation( FIRST, FIRST ) },
		isEligible: ( stored ) => 'rating' in stored,
		migrate: ( { author }, children ) => [
			{ author: '' },
			[ wp.blocks.createBlock( 'acme/quote', { author }, children ) ],
		],
	}` );
	const authors = () => post.attributes().map( ( it ) => it.author );

	await change( { deprecated: wrapping }, { keepsIds: false } );
	expect( authors() ).toEqual( [ '', 'Joan', 'Alma' ] );
	expect( post.ids() ).toEqual( [ outer, expect.any( String ), inner ] );
	expect( post.content() ).toMatch( /Alma.*Joan.*<cite><\/cite>/s );
	expect( post.notices().join() ).toMatch( /drop rating 4 from acme\/quote\. / );
	await change( { 'block.json': { ...blockJson( FIRST ), title: 'Other' } } );
	expect( authors() ).toEqual( [ '', 'Joan', 'Alma' ] );

	await change( { deprecated: deprecatedFile() }, { keepsIds: false } );
	expect( authors() ).toEqual( [ 'Joan', 'Alma' ] );
	expect( post.ids() ).toEqual( [ outer, inner ] );
} );

it( 'a migration that wraps inner blocks keeps the order that the user has given them', async () => {
	const quotes = [ 'A', 'B', 'C' ].map( ( author ) => quoteMarkup( FIRST, { author } ) );
	const { page, post, change } = await open(
		quoteMarkup( FIRST, { author: 'Jo', rating: 4 }, quotes.join( '' ) )
	);
	const [ outer, a, b, c ] = post.ids();
	const editor = page.wp.data.dispatch( 'core/block-editor' );
	// A block takes inner blocks once its list has been rendered, which is when it sets these.
	[ outer, a ].forEach( ( id ) => editor.updateBlockListSettings( id, {} ) );
	editor.moveBlockToPosition( c, outer, outer, 0 );
	editor.moveBlockToPosition( b, outer, a, 0 );
	editor.insertBlock( page.wp.blocks.createBlock( 'acme/quote', { author: 'New' } ), 1, outer );
	await post.type( 0, { tone: 'loud' } );
	const outline = ( blocks = post.blocks() ) =>
		blocks
			.map( ( it ) => `${ it.attributes.author }(${ outline( it.innerBlocks ) })` )
			.join( '' );
	expect( outline() ).toBe( 'Jo(C()New()A(B()))' );

	const wrapping = deprecatedFile( `{
		...${ deprecation( FIRST, FIRST ) },
		isEligible: ( stored ) => 'rating' in stored,
		migrate: ( old, children ) => [ old, [ wp.blocks.createBlock( 'acme/quote', { author: 'All' }, children ) ] ],
	}` );
	await change( { deprecated: wrapping }, { keepsIds: false } );
	expect( outline() ).toBe( 'Jo(All(C()New()A(B())))' );
	await change( { deprecated: deprecatedFile() }, { keepsIds: false } );
	expect( outline() ).toBe( 'Jo(C()New()A(B()))' );
} );

describe( 'code that throws on the open blocks', () => {
	it.each( [ 'save', 'Save' ] )(
		'is rolled back if it is a function named %s',
		async ( name ) => {
			const { page, post, change } = await open( JO, quoteFiles( FIRST, name ) );
			await post.type( 0, { author: 'Joan' } );
			const before = post.content();
			const throwing = saveFile( PERSON, name ).replace( '.person', '.person.trim()' );
			await change( { save: throwing } );
			expect( page.lines.join() ).toContain(
				'src/save.js failed, so the last working version stays'
			);
			await post.undo();
			await post.redo();
			expect( post.content() ).toBe( before );
			expect( page.wp.blocks.serialize( page.wp.blocks.parse( before ) ) ).toBe( before );

			await change( { 'block.json': blockJson( PERSON ) } );
			expect( post.attributes() ).toMatchObject( [ { person: 'Joan' } ] );
			expect( post.content() ).toBe( before );
			expect( post.notices() ).toEqual( [] );
		}
	);

	it( 'is rolled back if it is a component that save renders, after an update with no component', async () => {
		const cite = ( value ) =>
			`export default function Cite( { value } ) { return createElement( 'cite', null, ${ value } ); }`;
		const save = `import Cite from './cite';
			export default ( { attributes } ) =>
				createElement( 'blockquote', null, createElement( Cite, { value: attributes.author } ) );`;
		const { page, post, change } = await open( JO, {
			...quoteFiles(),
			save,
			cite: cite( 'value' ),
		} );
		await change( { 'block.json': { ...blockJson( FIRST ), title: 'Other' } } );
		await change( { cite: cite( 'value.missing.text' ) } );
		expect( page.lines.join() ).toContain(
			'src/cite.js failed, so the last working version stays'
		);
		await post.type( 0, { author: 'Joan' } );
		expect( post.content() ).toBe( JO.replace( 'Jo', 'Joan' ) );
	} );

	it( 'is rolled back if it is a migration, along with the filters of that save', async () => {
		const { page, post, change } = await open( JO );
		const migrating = deprecation( FIRST, STARS, 'old.nothing.rating' );
		const filter = `addFilter( 'blocks.registerBlockType', 'acme/a', ( it ) => ( { ...it, title: 'Filtered' } ) );`;
		await change( {
			index: INDEX.replace( 'deprecated }', `deprecated: [ ${ migrating } ] }` ) + filter,
		} );
		expect( page.lines.join() ).toMatch( /src\/index\.js failed.*reading 'rating'/s );
		const titles = page.wp.blocks.getBlockTypes().map( ( it ) => it.title );
		expect( titles ).toEqual( [ 'Quote', 'Missing' ] );
		expect( post.attributes() ).toEqual( [ { author: 'Jo', rating: 4, tone: 'calm' } ] );
	} );
} );

it( 'a post keeps its markup while an update waits for a block that a timer registers', async () => {
	const late = INDEX.replace(
		/registerBlockType.*/,
		'window.register = () => { $& }; setTimeout( register, 1 );'
	);
	const page = await load( { ...quoteFiles(), index: late }, { globals: await editorScripts() } );
	await expect.poll( () => page.wp.blocks.getBlockType( 'acme/quote' ) ).toBeDefined();
	const post = await openPost( page, JO );
	await post.type( 0, { author: 'Joan' } );
	await page.patch( { index: late.replace( 'setTimeout( register, 1 );', '' ) } );
	expect( page.wp.blocks.getBlockType( 'acme/quote' ) ).toBeUndefined();
	expect( post.content() ).toBe( JO.replace( 'Jo', 'Joan' ) );
} );
