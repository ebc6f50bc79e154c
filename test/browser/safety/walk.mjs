// A seeded random walk in the real editor. `SEED` and `STEPS` choose another, or a longer one.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { eventually } from '../../support/eventually.mjs';
import { comeBackTo, openPostEditor } from '../../support/index.mjs';
import { instancesOf, readRegistries } from '../blocks/editor-state.mjs';
import { notesOf, versionOf } from './page.mjs';

const seed = Number( process.env.SEED ?? 2026 );
const length = Number( process.env.STEPS ?? 10 );

const card = ( text ) =>
	`<!-- wp:test/card {"text":"${ text }"} --><p class="wp-block-test-card" data-save="one">${ text }</p><!-- /wp:test/card -->`;

/** Every kind of step comes up before any comes again, so that a short walk has them all. */
function plan( kinds ) {
	const rounds = fc.sample( fc.shuffledSubarray( kinds, { minLength: kinds.length } ), {
		seed,
		numRuns: Math.ceil( length / kinds.length ),
	} );
	return rounds.flat().slice( 0, length );
}

export function randomWalk( world, bundler ) {
	test(
		`a random walk loses no character and ends equal to a fresh load (seed ${ seed })`,
		{ timeout: 60_000 * length },
		async () => {
			const { browser, site, project, bump } = world;
			const texts = [ 'a', 'b' ];
			const content = texts.map( card ).join( '' );
			const editor = world.track( await openPostEditor( browser, site, { content } ) );
			const fields = instancesOf( editor, 'test/card' ).locator( '[contenteditable]' );
			const read = ( file, label ) => project.read( file ).match( `${ label } \\d+` )[ 0 ];
			const titleOf = async ( tab ) =>
				( await tab.select( 'core/blocks', 'getBlockType', 'test/card' ) )?.title;
			let selected = 0;

			const observe = async () => ( {
				version: await versionOf( editor )(),
				title: await titleOf( editor ),
				labels: await instancesOf( editor, 'test/card' )
					.locator( '> p:first-child' )
					.allTextContents(),
				texts: await fields.allTextContents(),
			} );
			const isUpToDate = ( story ) =>
				expect
					.poll( () => observe().catch( String ), {
						timeout: 90_000,
						interval: 200,
						message: story,
					} )
					.toEqual( {
						version: read( 'src/everywhere.js', 'Version' ),
						title: read( 'src/editor.js', 'Card' ),
						labels: Array( 2 ).fill( read( 'src/edit.js', 'Edit' ) ),
						texts,
					} );

			async function type( index ) {
				await fields.nth( selected ).evaluate( ( field ) => {
					field.focus();
					field.ownerDocument.getSelection().selectAllChildren( field );
					field.ownerDocument.getSelection().collapseToEnd();
				} );
				await editor.page.keyboard.type( `w${ index }` );
				texts[ selected ] += `w${ index }`;
			}

			async function breakAndMend( index, damage, shown ) {
				const good = project.read( 'src/editor.js' );
				project.write( { 'src/editor.js': good + damage } );
				await editor.page.locator( shown ).first().waitFor();
				await type( index );
				project.write( { 'src/editor.js': good } );
				bump( 'src/editor.js', 'Card' );
				await eventually( () => editor.page.locator( shown ).count() ).toBe( 0 );
			}

			const steps = {
				type,
				select: async () => {
					selected = 1 - selected;
					await fields.nth( selected ).focus();
				},
				'edit a component and type': ( index ) => (
					bump( 'src/edit.js', 'Edit' ),
					type( index )
				 ),
				'edit the settings and type': ( index ) => (
					bump( 'src/editor.js', 'Card' ),
					type( index )
				 ),
				'break the syntax': ( index ) =>
					breakAndMend(
						index,
						']',
						'[id$="-dev-server-client-overlay"], vite-error-overlay'
					),
				throw: ( index ) =>
					breakAndMend( index, 'missing();', '.components-notice.is-error' ),
				'type and force a reload': async ( index ) => {
					await type( index );
					world.forceReload();
				},
				'restart the server': async ( index ) => {
					await world.server.stop();
					await type( index );
					bump( 'src/edit.js', 'Edit' );
					world.server = await bundler.start( project, world.server.port );
					await comeBackTo( editor );
				},
			};

			const taken = [];
			for ( const kind of plan( Object.keys( steps ) ) ) {
				await steps[ kind ]( taken.push( kind ) );
				await isUpToDate( taken.join( ', ' ) );
			}

			const saved = await editor.content();
			texts.forEach( ( text ) => expect( saved ).toContain( `>${ text }<` ) );
			expect( await notesOf( editor )() ).toEqual( [] );
			const fresh = world.track( await openPostEditor( browser, site ) );
			expect( await readRegistries( editor ) ).toEqual( await readRegistries( fresh ) );
		}
	);
}
