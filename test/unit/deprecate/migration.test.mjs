// What becomes of stored values when a block's attributes change.
import { expect, test } from 'vitest';
import { createQuote, INDEX, METADATA, SAVE } from './project.mjs';

const withAttributes = ( attributes ) => ( {
	'src/block.json': { ...METADATA, attributes: { ...METADATA.attributes, ...attributes } },
} );

test( 'renames and new defaults reach every older version', async () => {
	const project = createQuote();
	const markups = [];
	async function release( attributes, change ) {
		markups.push( await project.store( attributes ) );
		change();
		const output = project.expectRun();
		project.commit();
		return output;
	}

	await release( { author: 'Jo', rating: 4 }, () =>
		project.rename( 'blockquote', 'aside', [ 'src/save.js' ] )
	);
	const output = await release( { author: 'Jo', rating: 4 }, () => {
		project.rename( 'rating', 'stars' );
		project.rename( 'author', 'person' );
	} );
	expect( output ).toContain( 'Its migrate renames "rating" to "stars".' );
	await release( { person: 'Jo', stars: 4 }, () => {
		project.edit(
			'src/block.json',
			'"stars"',
			'"tone": { "type": "string", "default": "warm" }, "stars"'
		);
		project.edit( 'src/save.js', '<aside', '<aside lang={ attributes.tone }' );
	} );

	const migrated = { person: 'Jo', stars: 4, tone: 'warm' };
	expect( await project.open( ...markups ) ).toEqual( [ migrated, migrated, migrated ] );
	expect( project.read( 'src/deprecated.js' ) ).toContain( `export default [
	v3,
	withMigrations( v2, v3.migrate ),
	withMigrations( v1, v2.migrate, v3.migrate ),
];` );
} );

test( 'a rename that leaves the markup valid still keeps the value', async () => {
	const project = createQuote( {
		'src/index.js': INDEX.replace(
			'() => null',
			'( { attributes } ) => <details open={ attributes.class } />'
		),
		...withAttributes( { class: { type: 'boolean' } } ),
	} );
	const markup = await project.store( { author: 'Jo', class: true } );
	project.rename( 'class', 'isOpen', [ 'src/block.json', 'src/index.js' ] );
	expect( await project.open( markup ) ).toEqual( [ { author: 'Jo', rating: 5 } ] );
	project.expectRun();
	expect( await project.open( markup ) ).toEqual( [ { author: 'Jo', rating: 5, isOpen: true } ] );
} );

test( 'older deprecations keep their own migrate, in whatever form the list has them', async () => {
	const project = createQuote( {
		'src/index.js': INDEX.replace(
			'\tsave,',
			`$&
	deprecated: [
		{
			attributes: { n: { type: 'number' } },
			migrate: ( { n }, innerBlocks ) => [ { rating: n }, innerBlocks ],
			save: () => <hr />,
		},
		...[ 'br' ].map( ( Tag ) => ( { attributes: { rating: { type: 'number' } }, save: () => <Tag /> } ) ),
	],`
		),
	} );
	project.rename( 'rating', 'stars' );
	project.expectRun();
	expect(
		await project.open(
			'<!-- wp:acme/quote {"n":1} --><hr/><!-- /wp:acme/quote -->',
			'<!-- wp:acme/quote {"rating":2} --><br/><!-- /wp:acme/quote -->'
		)
	).toEqual( [ { stars: 1 }, { stars: 2 } ] );
} );

test( 'a deprecation since the named commit is not migrated twice', async () => {
	const project = createQuote();
	const markups = [ await project.store() ];
	project.rename( 'blockquote', 'aside', [ 'src/save.js' ] );
	project.commit();
	markups.push( await project.store() );
	project.rename( 'rating', 'stars' );
	project.expectRun();
	project.expectRun( 0, '--from', 'HEAD~1' );
	expect( await project.open( ...markups ) ).toEqual(
		Array( 2 ).fill( { author: 'Jo', stars: 4 } )
	);
} );

test.each( [
	[
		'one goes and an unrelated one of its type comes',
		{
			...withAttributes( { rating: undefined, width: { type: 'number', default: 5 } } ),
			'src/save.js': SAVE.replace( 'data-rating', 'width' ).replaceAll( 'rating', 'width' ),
		},
		'The attribute "rating" is gone.',
	],
	[
		'a type changes',
		withAttributes( { rating: { type: 'string', default: '5' } } ),
		'The attribute "rating" no longer takes all the values that it did.',
	],
	[
		'two could be its new name',
		withAttributes( {
			author: undefined,
			a: METADATA.attributes.author,
			b: METADATA.attributes.author,
		} ),
		'The attribute "author" is gone.',
	],
] )( 'it asks for a decision when %s', ( _, files, sentence ) => {
	const project = createQuote();
	project.write( files );
	expect( project.expectRun( 1 ) ).toContain( `This needs your decision:\n- ${ sentence }` );
	expect( project.read( 'src/deprecated.js' ) ).toContain(
		`// TODO: ${ sentence.slice( 0, 40 ) }`
	);
	expect( project.read( 'src/deprecated.js' ) ).not.toContain( '...rest' );
} );

test( 'it says when an older deprecation shares code that has changed', () => {
	const project = createQuote( {
		'src/index.js': INDEX.replace(
			'\tsave,',
			'$&\n\tdeprecated: [ { attributes: metadata.attributes, save: () => <hr /> } ],'
		),
	} );
	project.rename( 'rating', 'stars' );
	expect( project.expectRun( 1 ) ).toContain(
		'The older deprecation in src/index.js:8 uses code that has changed'
	);
} );

test( 'a second run notices a rename that came after the first', () => {
	const project = createQuote();
	project.rename( 'blockquote', 'aside', [ 'src/save.js' ] );
	project.expectRun();
	project.rename( 'rating', 'stars' );
	project.expectOneLine( 1, 'but does not migrate to "stars"' );
} );

test( 'a block that went back to an earlier version can be changed again', async () => {
	const project = createQuote();
	const markup = await project.store();
	for ( const tags of [
		[ 'blockquote', 'aside' ],
		[ 'aside', 'blockquote' ],
	] ) {
		project.rename( ...tags, [ 'src/save.js' ] );
		project.expectRun();
		project.commit();
	}
	project.rename( 'rating', 'stars' );
	project.expectRun();
	expect( await project.open( markup ) ).toEqual( [ { author: 'Jo', stars: 4 } ] );
} );
