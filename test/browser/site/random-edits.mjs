// After any series of saves, an untouched page equals a fresh load. `SEED` and `STEPS` choose others.
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { openTab, PATIENCE } from '../../support/index.mjs';
import {
	CORE_BLOCKS,
	lightbox,
	navigation,
	paragraph,
	query,
	search,
	template,
} from './project.mjs';

const seed = Number( process.env.SEED ?? 2026 );
const length = Number( process.env.STEPS ?? ( process.env.EVERYTHING ? 40 : 9 ) );

/** Runs in the page: a line for each node, with the computed style of each element of the body. */
function describePage() {
	// Random ids are numbered, so that their references have to agree although their values differ.
	const ids = [];
	const steady = ( text ) =>
		text
			.replace(
				/\b[\da-f]{13}\b/g,
				( id ) => `id${ ids.includes( id ) ? ids.indexOf( id ) : ids.push( id ) - 1 }`
			)
			.replace( /(\.js\?ver=)\w+/g, '$1' );
	const hash = ( text ) =>
		[ ...text ].reduce( ( sum, it ) => ( sum * 31 + it.charCodeAt( 0 ) ) | 0, 0 );
	const lines = [];
	function visit( element, depth ) {
		const attributes = element
			.getAttributeNames()
			.sort()
			.map(
				( name ) =>
					`${ name }=${ name === 'style' ? element.style.cssText : element.getAttribute( name ) }`
			);
		const style = getComputedStyle( element );
		const looks = element.closest( 'head' )
			? ''
			: [ ...style ]
					.map( ( name ) => name + style.getPropertyValue( name ) )
					.sort()
					.join();
		lines.push(
			steady(
				`${ depth } <${ element.localName } ${ attributes.join( ' ' ) }> ${ hash( looks ) }`
			)
		);
		let text = '';
		for ( const child of [ ...element.childNodes, null ] ) {
			if ( child && child.nodeType !== Node.ELEMENT_NODE ) {
				text += child.nodeValue;
				continue;
			}
			if ( text ) {
				lines.push( ...steady( text ).match( /[^]{1,300}/g ) );
			}
			text = '';
			if ( child && child.localName !== 'block-refresh-notes' ) {
				visit( child, depth + 1 );
			}
		}
	}
	visit( document.documentElement, 0 );
	return lines;
}

const BLOCKS = [
	( n ) => paragraph( `Text ${ n }` ),
	( n ) => search( `Search ${ n }` ),
	( n ) => lightbox( `Picture ${ n }` ),
	( n ) => query( 2 + n, 1 + ( n % 3 ), n % 2 ? '<!-- wp:post-date /-->' : '' ),
	( n ) => navigation( [ 'A', 'B', 'C' ].slice( n % 3 ).map( ( it ) => it + n ) ),
	( n ) =>
		`<!-- wp:details --><details class="wp-block-details"><summary>More ${ n }</summary>${ paragraph( 'Inside' ) }</details><!-- /wp:details -->`,
	( n ) =>
		`<!-- wp:group {"layout":{"type":"flex"},"style":{"spacing":{"blockGap":"${ n }px"}}} --><div class="wp-block-group">${ search( 'Nested' ) }</div><!-- /wp:group -->`,
];

/** Each takes two random numbers and a number that is new, and returns the files to save. */
function createEdits( project ) {
	// The first of each core block stays in its place, as the order of their scripts depends on it.
	const fixed = [ ...CORE_BLOCKS ];
	const kinds = [ 0, 1, 2, 4 ];
	const blocks = kinds.map( ( kind, index ) => BLOCKS[ kind ]( index ) );
	const page = () => ( { 'templates/page.html': template( [ ...fixed, ...blocks ] ) } );
	const both = ( change ) => [ kinds, blocks ].forEach( change );
	const header = project.read( 'patterns/header.php' );
	project.write( page() );

	return {
		'insert a block'( a, b, n ) {
			const [ index, kind ] = [ a % ( blocks.length + 1 ), b % BLOCKS.length ];
			kinds.splice( index, 0, kind );
			blocks.splice( index, 0, BLOCKS[ kind ]( n ) );
			return page();
		},
		'remove a block': ( a ) => (
			both( ( list ) => list.splice( a % list.length, 1 ) ),
			page()
		 ),
		'move a block'( a ) {
			both( ( list ) => list.push( ...list.splice( a % ( list.length - 1 ), 1 ) ) );
			return page();
		},
		'edit a block'( a, b, n ) {
			blocks[ a % blocks.length ] = BLOCKS[ kinds[ a % blocks.length ] ]( n );
			return page();
		},
		'edit the search and the image'( a, b, n ) {
			fixed.splice( 0, 2, search( `Find ${ n }` ), lightbox( `Logo ${ n }` ) );
			return page();
		},
		'edit the query'( a, b, n ) {
			fixed[ 2 ] = query( 1, 1 + ( a % 3 ), paragraph( `Item ${ n }` ) );
			return page();
		},
		"edit the header's menu": ( a, b, n ) => ( {
			'patterns/header.php': header.replace(
				/<!-- wp:navigation .*/,
				navigation( [ 'Home', `New${ n }`, 'Last' ].slice( a % 2 ) )
			),
		} ),
		'edit theme.json'( a, b, n ) {
			const theme = JSON.parse( project.read( 'theme.json' ) );
			theme.styles.color.text = `rgb(${ a % 100 }, ${ b % 100 }, ${ n })`;
			theme.styles.spacing.blockGap = `${ 10 + ( a % 20 ) }px`;
			return { 'theme.json': theme };
		},
		'edit a hook': ( a, b, n ) => ( {
			'hooks.php': `<?php
				add_filter( 'body_class', fn( $names ) => array( ...$names, 'step-${ n }' ) );
				add_action( '${ a % 2 ? 'wp_footer' : 'wp_body_open' }', fn() => print '<aside>Hook ${ n }</aside>' );
				add_action( 'wp_head', fn() => print '<style>.step-${ n } aside { padding: ${ b % 30 }px }</style>' );`,
		} ),
	};
}

export function randomEdits( world ) {
	test(
		`after random edits, an untouched page equals a fresh load (seed ${ seed })`,
		{ timeout: 60_000 * length },
		async () => {
			const { project, tab, url, browser } = world;
			await tab.visit( 'about:blank' );
			const edits = createEdits( project );
			const names = Object.keys( edits );
			// Every kind of edit comes up before any comes again, so that a short series has them all.
			const rounds = fc.sample( fc.shuffledSubarray( names, { minLength: names.length } ), {
				seed,
				numRuns: Math.ceil( length / names.length ),
			} );
			const numbers = fc.sample( fc.noBias( fc.tuple( fc.nat( 999 ), fc.nat( 999 ) ) ), {
				seed,
				numRuns: length,
			} );
			const fresh = await openTab( browser );
			onTestFinished( fresh.close );
			await world.open( {} );

			const taken = [];
			for ( const [ index, name ] of rounds.flat().slice( 0, length ).entries() ) {
				taken.push( name );
				const updates = () => tab.logged( /Updated the page|Reloaded the page/ ).length;
				const before = updates();
				project.write( edits[ name ]( ...numbers[ index ], 10 + index ) );
				const options = { timeout: PATIENCE, interval: 100, message: taken.join( ', ' ) };
				await expect.poll( updates, options ).toBeGreaterThan( before );
				expect( tab.logged( /Reloaded the page/ ), options.message ).toEqual( [] );

				await fresh.visit( url );
				// Both pages are read each time, since either may still be hydrating or loading a font.
				await expect
					.poll( async () => {
						const [ hot, cold ] = await Promise.all(
							[ tab, fresh ].map( ( { page } ) => page.evaluate( describePage ) )
						);
						const at = hot.findIndex( ( line, i ) => line !== cold[ i ] );
						return at < 0 && hot.length === cold.length
							? 'equal'
							: { hot: hot.slice( at, at + 2 ), cold: cold.slice( at, at + 2 ) };
					}, options )
					.toBe( 'equal' );
				await fresh.visit( 'about:blank' );
			}
			expect( tab.reloads() ).toBe( 0 );
		}
	);
}
