// The readers of `--content` for files and folders. browser/check/samples has those for a site and a project.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { afterAll, expect, test } from 'vitest';
import { createProject } from '../support/project.mjs';

const { readContent } = createRequire( import.meta.url )( '../../dist/src/cli/check/content' );

const folder = createProject( {}, { withPackage: false } );
afterAll( () => folder.remove() );

async function read( name, content ) {
	if ( content !== undefined ) {
		folder.write( { [ name ]: content } );
	}
	const posts = [];
	for await ( const post of readContent( folder.path( name ), {} ) ) {
		posts.push( post );
	}
	return posts;
}

const BLOCK = '<!-- wp:a/card {"n":1} -->\n<p>Grüße 😀 &amp; ]]></p>\n<!-- /wp:a/card -->';
const cdata = ( text ) => `<![CDATA[${ text.replaceAll( ']]>', ']]]]><![CDATA[>' ) }]]>`;
const item = ( id, content, type = 'page' ) => `<item>
	<title>${ cdata( 'About' ) }</title>
	<content:encoded>${ cdata( content ) }</content:encoded>
	<excerpt:encoded>${ cdata( '<!-- wp:a/excerpt /-->' ) }</excerpt:encoded>
	<wp:post_id>${ id }</wp:post_id>
	<wp:post_type>${ cdata( type ) }</wp:post_type>
	<wp:postmeta><wp:meta_value>${ cdata( '<title>No</title>' ) }</wp:meta_value></wp:postmeta>
</item>`;
const exportOf = ( ...items ) => `<?xml version="1.0" encoding="UTF-8" ?>
<rss version="2.0"><channel>
<title>Site</title>
<wp:wxr_version>1.2</wp:wxr_version>
${ items.join( '\n' ) }
</channel></rss>`;
const EXPORT = exportOf( item( 1, 'Classic text' ), item( 12, BLOCK ) );

test.each(
	Object.entries( {
		'as WordPress writes it': EXPORT,
		'with a byte-order mark': `\uFEFF${ EXPORT }`,
		'with CRLF': EXPORT.replaceAll( '\n', '\r\n' ),
		'with control characters': EXPORT.replaceAll( 'About', '\x0bAbout\x1b' ).replace(
			'Classic',
			'\0\x08'
		),
		'after a warning from PHP': `\n<br />\n<b>Warning</b>: a < b & c in <b>x.php</b><br />\n${ EXPORT }`,
		'with an HTML entity and a bare ampersand': EXPORT.replace( 'Site', 'A&nbsp;B & C' ),
		'with entities in place of CDATA': EXPORT.replace(
			cdata( BLOCK ),
			BLOCK.replace( /[<&>]/g, ( it ) => `&#${ it.charCodeAt( 0 ) };` )
		),
		'after another, as `cat` joins them': exportOf( item( 1, 'Text' ) ) + EXPORT,
	} )
)( 'an export %s gives its posts with blocks', async ( _, text ) => {
	expect( await read( 'export.xml', text ) ).toEqual( [
		{ place: 'page 12 "About"', content: BLOCK },
	] );
} );

test( 'a long post keeps the characters that fall between two chunks', async () => {
	const content = BLOCK + 'ü😀]'.repeat( 100_000 );
	const [ post ] = await read( 'long.xml', exportOf( item( 1, content ) ) );
	expect( post.content === content ).toBe( true );
} );

test( 'an export is streamed: its first post comes before its end is read', async () => {
	folder.write( { 'stream.xml': exportOf( ...Array( 5000 ).fill( item( 1, BLOCK ) ) ) } );
	const posts = readContent( folder.path( 'stream.xml' ), {} )[ Symbol.asyncIterator ]();
	expect( ( await posts.next() ).value.content ).toBe( BLOCK );
	fs.truncateSync( folder.path( 'stream.xml' ), 1_000_000 );
	const rest = async () => ( ( await posts.next() ).done ? undefined : rest() );
	await expect( rest() ).rejects.toThrow( /stream\.xml is cut off at line \d+/ );
} );

test( 'a folder gives its exports and its markup, and a post gets the pattern that it overrides', async () => {
	const use = ( id ) => `<!-- wp:block {"ref":${ id },"content":{"A":{"n":2}}} /-->`;
	folder.write( {
		'site/000.xml': exportOf( item( 1, use( 7 ) ), item( 2, use( 8 ) ) ),
		'site/001.xml': exportOf( item( 7, BLOCK, 'wp_block' ) ),
		'site/more/card.HTML': `\uFEFF${ BLOCK.replaceAll( '\n', '\r\n' ) }`,
		'site/phpcs.xml': '<ruleset><item/></ruleset>',
		'site/photo.png': Buffer.from( [ 0xff, 0 ] ),
		'site/node_modules/a.html': BLOCK,
	} );
	fs.symlinkSync( folder.path( 'site' ), folder.path( 'site/more/loop' ), 'junction' );
	expect( await read( 'site' ) ).toEqual( [
		{ place: 'pattern 7 "About"', content: BLOCK },
		{ place: folder.path( 'site/more/card.HTML' ), content: BLOCK },
		{ place: 'page 1 "About"', content: use( 7 ), patterns: { 7: BLOCK } },
		{ place: 'page 2 "About"', content: use( 8 ), patterns: {} },
		{
			place: 'page 2 "About"',
			content: '',
			unread: expect.stringMatching( /synced pattern 8,/ ),
		},
	] );
} );

test.each( [
	[ 'none.xml', undefined, /none\.xml does not exist/ ],
	[ 'cut.xml', EXPORT.slice( 0, -30 ), /cut\.xml is cut off at line 21/ ],
	[ 'feed.xml', EXPORT.replace( /<wp:wxr.*/, '' ), /feed\.xml is not a WordPress export/ ],
	[
		'wide.xml',
		Buffer.from( `\uFEFF${ EXPORT }`, 'utf16le' ),
		/wide\.xml:1:1: This is not UTF-8/,
	],
	[ 'unmarked.xml', Buffer.from( EXPORT, 'utf16le' ), /unmarked\.xml:1:2: This is not UTF-8/ ],
	[
		'latin.xml',
		Buffer.from( EXPORT.replace( 'Site', 'Café' ), 'latin1' ),
		/latin\.xml: This is not UTF-8/,
	],
	[ 'latin.html', Buffer.from( '\n<p>é</p>', 'latin1' ), /latin\.html:2:4: This is not UTF-8/ ],
	[ 'wide.html', Buffer.from( BLOCK, 'utf16le' ), /wide\.html:1:2: This is not UTF-8/ ],
	[ 'export.zip', 'PK', /export\.zip is not an export .* Unpack/ ],
	[ 'huge.html', 'x'.repeat( 21 * 2 ** 20 ), /huge\.html is over 20 MB/ ],
] )( '%s is refused with its name and the cause', async ( name, content, message ) => {
	await expect( read( name, content ) ).rejects.toThrow( message );
} );
