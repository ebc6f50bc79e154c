// What becomes of stored values when a block's attributes change.
import { describe, expect, test } from 'vitest';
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
		const output = await project.expectRun();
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
	await project.expectRun();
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
	await project.expectRun();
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
	await project.expectRun();
	await project.expectRun( 0, '--from', 'HEAD~1' );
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
		withAttributes( { rating: { type: 'boolean', default: true } } ),
		'The attribute "rating" no longer takes all the values that it did.',
	],
	[
		'a text could have become either of two attributes',
		{
			...withAttributes( {
				a: { type: 'string', source: 'text', selector: '.a' },
				b: { type: 'string', source: 'text', selector: '.b' },
			} ),
			'src/save.js': SAVE,
		},
		'The attribute "a" may stand where save wrote fixed text.',
		{ 'src/save.js': SAVE.replace( '<cite>', 'By <cite>' ) },
	],
	[
		'a support goes',
		{ 'src/block.json': METADATA },
		'The block no longer supports "anchor", which it stored in "anchor".',
		{ 'src/block.json': { ...METADATA, supports: { anchor: true } } },
	],
	[
		'markup that held a value is no longer saved',
		{ 'src/save.js': 'export default () => null;' },
		'The attribute "author" is read from markup that the block no longer saves.',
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
] )( 'it asks for a decision when %s', async ( _, files, sentence, before ) => {
	const project = createQuote( before );
	project.write( files );
	expect( await project.expectRun( 1 ) ).toContain(
		`This needs your decision:\n- ${ sentence }`
	);
	expect( project.read( 'src/deprecated.js' ) ).toContain(
		`// TODO: ${ sentence.slice( 0, 40 ) }`
	);
	expect( project.read( 'src/deprecated.js' ) ).not.toContain( '...rest' );
} );

test( 'it says when an older deprecation shares code that has changed', async () => {
	const project = createQuote( {
		'src/index.js': INDEX.replace(
			'\tsave,',
			'$&\n\tdeprecated: [ { attributes: metadata.attributes, save: () => <hr /> } ],'
		),
	} );
	project.rename( 'rating', 'stars' );
	expect( await project.expectRun( 1 ) ).toContain(
		'The older deprecation in src/index.js:8 uses code that has changed'
	);
} );

test( 'a second run notices a rename that came after the first', async () => {
	const project = createQuote();
	project.rename( 'blockquote', 'aside', [ 'src/save.js' ] );
	await project.expectRun();
	project.rename( 'rating', 'stars' );
	await project.expectRefusal( 'but does not migrate to "stars"' );
} );

test( 'a block that went back to an earlier version can be changed again', async () => {
	const project = createQuote();
	const markup = await project.store();
	for ( const tags of [
		[ 'blockquote', 'aside' ],
		[ 'aside', 'blockquote' ],
	] ) {
		project.rename( ...tags, [ 'src/save.js' ] );
		await project.expectRun();
		project.commit();
	}
	project.rename( 'rating', 'stars' );
	await project.expectRun();
	expect( await project.open( markup ) ).toEqual( [ { author: 'Jo', stars: 4 } ] );
} );

/** The files of a block with these attributes, whose `save` returns this code. */
const blockWith = ( attributes, markup = 'null' ) => ( {
	'src/block.json': { ...METADATA, attributes },
	'src/save.js': `export default ( { attributes } ) => ${ markup };`,
} );

describe( 'fixed text that becomes an attribute', () => {
	const html = ( selector ) => ( { type: 'string', source: 'html', selector } );
	const href = { type: 'string', source: 'attribute', selector: 'a', attribute: 'href' };

	test.each( [
		[ 'is read from the markup', { label: html( 'a' ), url: href }, 'Q&amp;A' ],
		[ 'is set where the selector is new', { label: html( '.label' ), url: href }, 'Q&amp;A' ],
		[ 'is set in the comment', { label: { type: 'string' }, url: { type: 'string' } }, 'Q&A' ],
	] )( '%s, for older versions too', async ( _, attributes, label ) => {
		const project = createQuote( blockWith( {}, '<div><a href="/faq">Q&A</a></div>' ) );
		const markups = [ await project.store( {} ) ];
		project.rename( 'div', 'p', [ 'src/save.js' ] );
		await project.expectRun();
		project.commit();
		markups.push( await project.store( {} ) );
		const link = '<a className="label" href={ attributes.url }>{ attributes.label }</a>';
		project.write( blockWith( attributes, link ) );
		await project.expectRun();
		expect( await project.open( ...markups ) ).toEqual(
			Array( 2 ).fill( { label, url: '/faq' } )
		);
		expect( await project.saveAgain( markups[ 1 ] ) ).toContain( 'href="/faq">Q&amp;A</a>' );
	} );

	test( 'each of several is read from its own element', async () => {
		const project = createQuote( blockWith( {}, '<p><b>One</b><i>Two</i></p>' ) );
		const markup = await project.store( {} );
		const now = '<div><b>{ attributes.b }</b><i>{ attributes.i }</i></div>';
		project.write( blockWith( { b: html( 'b' ), i: html( 'i' ) }, now ) );
		await project.expectRun();
		expect( await project.open( markup ) ).toEqual( [ { b: 'One', i: 'Two' } ] );
	} );

	test( 'text that was only reworded is left alone', async () => {
		const project = createQuote( blockWith( {}, '<p>One</p>' ) );
		const markup = await project.store( {} );
		project.write( blockWith( { note: html( 'i' ) }, '<p>Two<i>{ attributes.note }</i></p>' ) );
		await project.expectRun();
		expect( await project.open( markup ) ).toEqual( [ {} ] );
	} );
} );

test.each( [
	'<wp.blockEditor.InnerBlocks.Content />',
	'<p { ...wp.blockEditor.useInnerBlocksProps.save() } />',
] )( 'it refuses for a container that no longer saves its children: %s', async ( inner ) => {
	const project = createQuote( blockWith( {}, `<div>${ inner }</div>` ) );
	project.edit( 'src/index.js', '\tsave,\n', '' );
	await project.expectRefusal( 'Have its save return <InnerBlocks.Content />' );
	project.write( { 'src/index.js': INDEX, ...blockWith( {}, inner ) } );
	await project.expectRun();
} );

describe( 'a dynamic block', () => {
	const [ string, number ] = [ { type: 'string' }, { type: 'number' } ];

	test( 'with a name that comes back keeps the attributes of every version', async () => {
		const project = createQuote( blockWith( { a: string } ) );
		const markups = [];
		async function release( values, attributes, rename ) {
			markups.push( await project.store( values ) );
			project.write( blockWith( attributes ) );
			await project.expectRun( 0, '--rename', rename );
			project.commit();
		}
		await release( { a: '1' }, { b: string }, 'a=b' );
		await release( { b: '2' }, { a: string, c: number }, 'b=a' );
		// An attribute can be added with no deprecation.
		project.write( blockWith( { a: string, c: number, d: number } ) );
		const current = [
			{ a: '3', c: 3 },
			{ a: '4', d: 4 },
		];
		markups.push( await project.store( current[ 0 ] ), await project.store( current[ 1 ] ) );
		expect( await project.open( ...markups ) ).toEqual( [
			{ a: '1' },
			{ a: '2' },
			...current,
		] );

		project.commit();
		await release( { a: '5' }, { e: string, c: number, d: number }, 'a=e' );
		expect( await project.open( ...markups ) ).toEqual( [
			{ e: '1' },
			{ e: '2' },
			{ e: '3', c: 3 },
			{ e: '4', d: 4 },
			{ e: '5' },
		] );
		expect( project.read( 'src/deprecated.js' ) ).toContain(
			"withMigrations( unlessItHas( v1, 'b', 'c', 'd', 'e' ), v2.migrate, v3.migrate )"
		);
	} );

	test( 'keeps an isEligible that asks only for the name off current blocks', async () => {
		const project = createQuote( {
			...blockWith( { b: string } ),
			'src/index.js': INDEX.replace(
				'\tsave,',
				`$&
	deprecated: [
		{
			attributes: { a: { type: 'string' } },
			save: () => null,
			isEligible: ( attributes ) => 'a' in attributes,
			migrate: ( { a } ) => ( { b: a } ),
		},
	],`
			),
		} );
		project.write( blockWith( { a: string, c: number } ) );
		await project.expectRun( 0, '--rename', 'b=a' );
		const values = { a: 'x', c: 1 };
		expect( await project.open( await project.store( values ) ) ).toEqual( [ values ] );
	} );

	test( 'is asked about when a name comes back with another meaning', async () => {
		const project = createQuote( blockWith( { a: string } ) );
		project.write( blockWith( { b: string } ) );
		await project.expectRun( 0, '--rename', 'a=b' );
		project.commit();
		project.write( blockWith( { a: string, b: string } ) );
		await project.expectNoChange(
			1,
			'had "a" too, so its blocks cannot always be told from new ones'
		);
	} );

	test( 'converts a string to a number, and back', async () => {
		const project = createQuote( blockWith( { columns: { ...string, default: '3' } } ) );
		const markups = [];
		for ( const columns of [ '4', 'auto', '3' ] ) {
			markups.push( await project.store( { columns } ) );
		}
		const columns = async () =>
			( await project.open( ...markups ) ).map( ( it ) => it.columns );
		project.write( blockWith( { columns: { ...number, default: 3 } } ) );
		expect( await project.expectRun( 1 ) ).toMatch(
			/keep it reading the previous "columns".*check that this suits them all/s
		);
		markups.push( await project.store( { columns: 5 } ) );
		expect( await columns() ).toEqual( [ 4, 3, 3, 5 ] );

		project.commit();
		project.write( blockWith( { columns: { ...string, default: '3' } } ) );
		await project.expectRun();
		expect( await columns() ).toEqual( [ '4', 'auto', '3', '5' ] );
	} );

	test.each( [
		[ 'is gone', {} ],
		[ 'takes fewer values', { size: { enum: [ 's' ] } } ],
		[ 'has another type', { size: { type: 'boolean' } } ],
	] )( 'runs the migrate that it asks for, when an attribute %s', async ( _, attributes ) => {
		const project = createQuote( blockWith( { size: { ...string, enum: [ 's', 'l' ] } } ) );
		const markup = await project.store( { size: 'l' } );
		project.write( blockWith( attributes ) );
		await project.expectRun( 1 );
		project.edit(
			'src/deprecated.js',
			/\tsave:/,
			'\tmigrate: ( { size } ) => ( { was: size } ),\n\tsave:'
		);
		expect( await project.open( markup ) ).toEqual( [ { was: 'l' } ] );
	} );

	test( 'gets no deprecation that WordPress would never run', async () => {
		const project = createQuote( blockWith( { count: { ...number, default: 3 } } ) );
		project.write( blockWith( { count: { ...number, default: 3 }, more: string } ) );
		await project.expectNoChange( 0, 'WordPress would never run a deprecation' );
		project.write( blockWith( { count: { ...number, default: 6 } } ) );
		await project.expectNoChange( 1, 'The default of "count" has changed' );
	} );
} );
