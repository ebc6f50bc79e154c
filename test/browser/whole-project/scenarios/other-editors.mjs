// Editors whose page differs from that of a stored post under `SCRIPT_DEBUG`.
import { expect } from 'vitest';
import { eventually } from '../../../support/eventually.mjs';
import { registrations, withConfig } from '../project.mjs';

const SIDEBAR = "register_sidebar( array( 'id' => 'acme' ) );";

/** Opens a screen, saves PHP that adds a block style, and waits until all of it is applied. */
async function expectToFollow( { tab, project, site }, screen, code = '' ) {
	const label = `Style ${ Date.now() }`;
	const style = `register_block_style( 'core/quote', array( 'name' => 'here', 'label' => '${ label }' ) );`;
	const applied = () =>
		tab.logged( /Updated .*style here of core\/quote.* \(registrations\.php\)/ ).length;
	const labels = () =>
		tab.page.evaluate( () =>
			wp.data
				.select( 'core/blocks' )
				.getBlockStyles( 'core/quote' )
				.map( ( it ) => it.label )
		);
	await tab.visit( `${ site.url }/wp-admin/${ screen }` );
	await tab.page.locator( '.edit-widgets-header, .editor-header' ).waitFor();
	const countPosts = () => site.php( "return wp_count_posts()->{'auto-draft'};" );
	const [ drafts, before ] = [ await countPosts(), applied() ];

	project.write( { 'registrations.php': registrations( code + style ) } );
	await eventually( labels ).toContain( label );
	await eventually( applied ).toBeGreaterThan( before );
	expect( await countPosts() ).toBe( drafts );
	expect( tab.reloads() ).toBe( 0 );
}

/** No page is open to clear PHP's opcache of this save. */
async function addSidebar( { tab, project, site } ) {
	await tab.visit( 'about:blank' );
	project.write( { 'registrations.php': registrations( SIDEBAR ) } );
	await site.clearOpcache?.();
}

const ACTING_ADDRESS = {
	id: 'acting-address',
	title: 'an editor that a link with a nonce has opened does not request that link again',
	isOutOfDate: true,
	async run( { tab, project, site } ) {
		const url = `${ site.url }/wp-admin/widgets.php?_wpnonce=abc`;
		await addSidebar( { tab, project, site } );
		await tab.visit( url );
		await tab.page.locator( '.edit-widgets-header' ).waitFor();
		project.write( { 'registrations.php': registrations( `${ SIDEBAR } /* Saved. */` ) } );
		await eventually( () => tab.logged( /out of date.*could repeat an action/ ) ).not.toEqual(
			[]
		);
		const types = await tab.page.evaluate(
			( it ) => performance.getEntriesByName( it ).map( ( { entryType } ) => entryType ),
			url
		);
		expect( types ).toEqual( [ 'navigation' ] );
	},
};

export default [
	{
		id: 'new-post',
		title: 'a new post follows PHP, and no other draft is made',
		async run( context ) {
			await expectToFollow( context, 'post-new.php' );
			expect(
				await context.tab.page.evaluate( () =>
					wp.data.select( 'core/editor' ).isCleanNewPost()
				)
			).toBe( true );
		},
	},
	{
		id: 'concatenated',
		title: 'an editor with minified and concatenated scripts follows PHP',
		run: ( context ) =>
			withConfig( context.site, /.*SCRIPT_DEBUG.*/, '', () =>
				expectToFollow( context, 'post-new.php?post_type=page' )
			),
	},
	{
		id: 'widgets',
		title: 'the widgets editor follows PHP',
		async run( context ) {
			await addSidebar( context );
			await expectToFollow( context, 'widgets.php', SIDEBAR );
		},
	},
	...( process.env.EVERYTHING ? [ ACTING_ADDRESS ] : [] ),
];
