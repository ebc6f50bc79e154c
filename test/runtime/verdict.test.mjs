// What a change does to one stored block, by the parser of a real WordPress release.
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { loadPage } from './support/page.mjs';
import { editorScripts } from './support/post-editor.mjs';

const VERDICT = buildSync( {
	entryPoints: [
		fileURLToPath( new URL( '../../runtime/content/verdict/index.ts', import.meta.url ) ),
	],
	bundle: true,
	write: false,
	globalName: 'verdict',
} ).outputFiles[ 0 ].text;

const HELPERS = `
	var h = wp.element.createElement;
	var { InnerBlocks, RichText, useBlockProps } = wp.blockEditor;
	var inner = () => h( InnerBlocks.Content );
	var string = { type: 'string' };
	var number = ( value ) => ( { type: 'number', default: value } );
	var html = ( selector ) => ( { type: 'rich-text', source: 'rich-text', selector } );
	var text = ( tagName, value ) => h( RichText.Content, { tagName, value } );
	function use( settings ) {
		wp.blocks.getBlockType( 'a/b' ) && wp.blocks.unregisterBlockType( 'a/b' );
		settings && wp.blocks.registerBlockType( 'a/b', { apiVersion: 3, title: 'B', ...settings } );
	}
	wp.blocks.registerBlockType( 'a/child', { apiVersion: 3, title: 'Child', attributes: { word: string } } );`;

const stored = ( attributes, html = '' ) =>
	`<!-- wp:a/b ${ JSON.stringify( attributes ) } -->${ html }<!-- /wp:a/b -->`;
const CHILDREN = '<!-- wp:a/child {"word":"one"} /--><!-- wp:a/child {"word":"two"} /-->';

const HEADING = `{ attributes: { heading: string } }`;
const BOX = `{ save: () => h( 'div', null, inner() ) }`;
const CITE = `{ attributes: { author: html( 'cite' ) }, save: ( { attributes: a } ) => text( 'cite', a.author ) }`;
const ITEMS = `{ attributes: { items: { type: 'array' } } }`;
const TONE = ( tone ) => `{
	attributes: { tone: { type: 'string', default: '${ tone }' } },
	save: ( { attributes: a } ) => h( 'p', useBlockProps.save( { className: a.tone && 'is-' + a.tone } ) ),
}`;
const LINK = `{ save: () => h( 'a', null, 'Read more' ) }`;
const LABEL = ( selector, rest = '' ) => `{
	attributes: { label: { type: 'string', source: 'html', selector: '${ selector }', ${ rest } } },
	save: ( { attributes: a } ) => h( 'p', null, text( '${ selector }', a.label ) ),
}`;
const SIZED = `{
	attributes: { size: number( 2 ) },
	save: ( { attributes: a } ) => h( 'p', { 'data-size': a.size }, 'Read more' ),
}`;
const migrating = ( now, old, migrate = 'undefined' ) =>
	`{ ...${ now }, deprecated: [ { apiVersion: 3, ...${ old }, isEligible: () => true, migrate: ${ migrate } } ] }`;
const TITLE = HEADING.replace( 'heading', 'title' );
const HI = stored( { heading: 'Hi' } );
const FULL_BOX = stored( {}, `<div>${ CHILDREN }</div>` );
const LIST = stored( { items: [ 1, 2 ].map( ( id ) => ( { id, caption: `No. ${ id }` } ) ) } );

// prettier-ignore
const CASES = [
	[ 'no change', CITE, CITE, stored( {}, '<cite>Jo</cite>' ), 'valid' ],
	[ 'other markup', CITE, CITE.replaceAll( 'cite', 'b' ), stored( {}, '<cite>Jo</cite>' ), 'invalid' ],
	[ 'no type', HEADING, 'undefined', HI, 'unregistered' ],
	[ 'a migrate that throws', HEADING, migrating( TITLE, HEADING, '( a ) => a.b.c' ), HI, 'invalid' ],

	[ 'a rename in the HTML', CITE, CITE.replaceAll( 'author', 'person' ), stored( {}, '<cite>Jo</cite>' ), 'valid' ],
	[ 'a rename in the comment', HEADING, TITLE, HI, 'lost', 'heading "Hi"' ],
	[ 'a rename of what is not set', HEADING, TITLE, stored( {} ), 'valid' ],
	[ 'a rename of what was emptied', `{ attributes: { heading: { ...string, default: 'Hi' } } }`, TITLE, stored( { heading: '' } ), 'lost', 'heading ""' ],
	[ 'a rename that migrates', HEADING, migrating( TITLE, HEADING, '( a ) => ( { title: a.heading } )' ), HI, 'migrated' ],
	[ 'a conversion', HEADING, migrating( TITLE, HEADING, '( a ) => ( { title: btoa( a.heading ) } )' ), HI, 'migrated' ],
	[ 'a migrate that forgets', HEADING, migrating( TITLE, HEADING, '() => ( { title: "New" } )' ), HI, 'lost', 'heading "Hi"' ],
	[ 'a value that moves into a block', HEADING, migrating( BOX, HEADING, `( a ) => [ {}, [ wp.blocks.createBlock( 'a/child', { word: a.heading } ) ] ]` ), HI, 'migrated' ],
	[ 'a value that moves into a block that is not saved', HEADING, migrating( '{}', HEADING, `( a ) => [ {}, [ wp.blocks.createBlock( 'a/child', { word: a.heading } ) ] ]` ), HI, 'lost', 'heading "Hi"' ],
	[ 'a value that save no longer writes', CITE, migrating( `{ ...${ CITE }, save: () => h( 'hr' ) }`, CITE ), stored( {}, '<cite>Jo</cite>' ), 'lost', 'author "Jo"' ],
	[ 'another type', HEADING, `{ attributes: { heading: number( 3 ) } }`, stored( { heading: '4' } ), 'lost', 'heading "4"' ],
	[ 'another type that migrates', HEADING, migrating( `{ attributes: { heading: number( 4 ) } }`, HEADING, '( a ) => ( { heading: Number( a.heading ) } )' ), stored( { heading: '4' } ), 'migrated' ],
	[ 'another type that migrates badly', HEADING, migrating( `{ attributes: { title: number( 3 ) } }`, HEADING, '( a ) => ( { title: a.heading } )' ), stored( { heading: '4' } ), 'lost', 'heading "4"' ],
	[ 'a choice that is gone', `{ attributes: { size: { enum: [ 's', 'm', 'l' ], default: 'm' } } }`, `{ attributes: { size: { enum: [ 's', 'm' ], default: 'm' } } }`, stored( { size: 'l' } ), 'lost', 'size "l"' ],
	[ 'a field of a list', ITEMS, migrating( ITEMS, ITEMS, '( a ) => ( { items: a.items.map( ( it ) => it.id ) } )' ), LIST, 'lost', 'items.1.caption "No. 2"' ],
	[ 'a list in another shape', ITEMS, migrating( ITEMS, ITEMS, '( a ) => ( { items: a.items.map( Object.values ) } )' ), LIST, 'migrated' ],

	[ 'a default', `{ attributes: { count: number( 3 ) } }`, `{ attributes: { count: number( 6 ) } }`, stored( {} ), 'lost', 'the default of count (3, now 6)' ],
	[ 'a default that is not used', `{ attributes: { count: number( 3 ) } }`, `{ attributes: { count: number( 6 ) } }`, stored( { count: 4 } ), 'valid' ],
	[ 'a default that a deprecation keeps', `{ attributes: { count: number( 3 ) } }`, migrating( `{ attributes: { count: number( 6 ) } }`, `{ attributes: { count: number( 3 ) } }` ), stored( {} ), 'migrated' ],
	[ 'an empty default', HEADING, `{ attributes: { heading: { ...string, default: '' }, count: number( 1 ) } }`, stored( {} ), 'valid' ],
	[ 'a default that was a class', TONE( 'dark' ), TONE( '' ), stored( {}, '<p class="wp-block-a-b is-dark"></p>' ), 'lost', 'the default of tone ("dark", now "")', 'control of the class "is-dark" (it moves to className for good)' ],
	[ 'a class that the user added', TONE( '' ), TONE( '' ), stored( {}, '<p class="wp-block-a-b mine"></p>' ), 'valid' ],
	[ 'fixed text that becomes an attribute', LINK, migrating( LABEL( 'a' ), LINK ), stored( {}, '<a>Read more</a>' ), 'lost', 'label "Read more"' ],
	[ 'fixed text that becomes a default', LINK, migrating( LABEL( 'b', 'default: "Read more"' ), LINK ), stored( {}, '<a>Read more</a>' ), 'lost', 'label "Read more"' ],
	[ 'fixed text that migrates', LINK, migrating( LABEL( 'a' ), LINK, '() => ( { label: "Read more" } )' ), stored( {}, '<a>Read more</a>' ), 'migrated' ],
	[ 'a new attribute that save needs', LINK, migrating( SIZED, LINK ), stored( {}, '<a>Read more</a>' ), 'lost', 'the default of size (2, which migrate does not set)' ],

	[ 'a container', BOX, BOX, FULL_BOX, 'valid' ],
	[ 'a container with no place', BOX, `{ save: () => h( 'div' ) }`, FULL_BOX, 'lost', '2 inner blocks' ],
	[ 'a container that never had one', `{ save: () => h( 'div' ) }`, `{ save: () => h( 'div' ) }`, FULL_BOX, 'valid' ],
	[ 'a bare container that saves null', `{ save: inner }`, `{ save: () => null }`, stored( {}, CHILDREN ), 'lost', '2 inner blocks' ],
	[ 'a container that becomes dynamic', BOX, migrating( '{}', BOX ), FULL_BOX, 'lost', '2 inner blocks' ],
	[ 'a save that looks at the inner blocks', BOX, `{ save: ( { innerBlocks } ) => h( 'div', null, innerBlocks.every( ( it ) => it.attributes.word.length ) && inner() ) }`, FULL_BOX, 'valid' ],
	[ 'a migrate that drops a block', BOX, migrating( BOX, BOX, '( a, blocks ) => [ a, blocks.slice( 0, 1 ) ]' ), FULL_BOX, 'lost', '1 inner block' ],
	[ 'a migrate that makes values of blocks', BOX, migrating( ITEMS, BOX, '( a, blocks ) => [ { items: blocks.map( ( it ) => it.attributes.word ) }, [] ]' ), FULL_BOX, 'migrated' ],
	[ 'an isEligible with a default parameter', BOX, `{ ...${ BOX }, deprecated: [ { apiVersion: 3, ...${ BOX }, isEligible: ( a, blocks = [] ) => blocks.length > 1 } ] }`, FULL_BOX, 'migrated' ],
];

describe.each( [ 'current', 'oldest' ] )( 'on the %s WordPress', ( version ) => {
	let page;
	beforeAll( async () => {
		page = await loadPage( [], { globals: await editorScripts( version ) } );
		page.run( VERDICT + HELPERS );
	} );
	afterAll( () => page.close() );

	const evaluate = ( code ) => JSON.parse( page.run( `JSON.stringify( ${ code } )` ) );
	const blocksIn = ( markup ) => `verdict.blocksIn( ${ JSON.stringify( markup ) } )`;
	/** The reading passes through JSON, as it does between two page loads. */
	function judge( old, now, block ) {
		const reading = evaluate( `( use( ${ old } ), verdict.read( ${ block } ) )` );
		expect( reading.kind ).toMatch( /^(valid|migrated)$/ );
		page.run( `use( ${ now } )` );
		page.lines.length = 0;
		const verdict = evaluate( `verdict.judge( ${ block }, ${ JSON.stringify( reading ) } )` );
		expect( page.lines ).toEqual( [] );
		return { ...verdict, losses: verdict.losses.map( page.window.verdict.describeLoss ) };
	}

	it.each( CASES )( '%s', ( _, old, now, markup, kind, ...losses ) => {
		const block = `${ blocksIn( markup ) }[ 0 ]`;
		expect( judge( old, now, block ) ).toMatchObject( { kind, losses } );
		if ( kind !== 'invalid' && kind !== 'unregistered' ) {
			expect( judge( now, now, block ).losses, 'with no further change' ).toEqual( [] );
		}
	} );

	it( 'finds a later rename that has not reached an older deprecation', () => {
		const second = migrating( TITLE, HEADING, '( a ) => ( { title: a.heading } )' );
		const third = second.replace( 'title: string', 'label: string' );
		const block = `${ blocksIn( HI ) }[ 0 ]`;
		expect( judge( second, third, block ).losses ).toEqual( [ 'title "Hi"' ] );
		expect( judge( second, third.replace( 'title: a', 'label: a' ), block ) ).toEqual( {
			kind: 'migrated',
			losses: [],
			isOutdated: true,
			missedByPhp: [ 'label' ],
		} );
	} );

	it( 'finds a pattern override that no attribute takes, which no migrate can mend', () => {
		const bindings = { __default: { source: 'core/pattern-overrides' } };
		const pattern = blocksIn( stored( { metadata: { name: 'Top', bindings } } ) );
		const use = blocksIn( '<!-- wp:block {"ref":1,"content":{"Top":{"heading":"Mine"}}} /-->' );
		const block = `verdict.overriddenBlocks( ${ use }[ 0 ], ${ pattern } )[ 0 ]`;
		expect( judge( HEADING, HEADING, block ).kind ).toBe( 'valid' );
		const renamed = migrating( TITLE, HEADING, '( a ) => ( { title: a.heading } )' );
		expect( judge( HEADING, renamed, block ) ).toMatchObject( {
			kind: 'lost',
			losses: [ 'the pattern override heading "Mine"' ],
		} );
	} );

	it( 'lists blocks that are nested 100 deep, and none beyond', () => {
		const nested = ( depth ) =>
			blocksIn( '<!-- wp:a/b -->'.repeat( depth ) + '<!-- /wp:a/b -->'.repeat( depth ) );
		const counts = [ 100, 101, 5000 ].map( ( it ) => page.run( `${ nested( it ) }?.length` ) );
		expect( counts ).toEqual( [ 100, undefined, undefined ] );
	} );
} );
