// The editor's other registries, and the side effects that are undone with them.
import { expect } from 'vitest';
import { eventually } from '../../../support/eventually.mjs';
import { EDIT, index } from '../fixture.mjs';

const withModule = ( code ) => ( { 'index.js': index( `import './more';` ), 'more.js': code } );

export default [
	{
		id: 'sidebar',
		title: "a plugin's open sidebar stays open, even when its hooks change",
		files: withModule( `
			import { PluginSidebar } from '@wordpress/editor';
			import { registerPlugin } from '@wordpress/plugins';
			registerPlugin( 'test-sidebar', {
				render: () => <PluginSidebar name="panel" title="Panel">Sidebar one</PluginSidebar>,
			} );` ),
		async run( { swap, editor, page } ) {
			const open = ( area ) =>
				editor.dispatch( 'core/interface', 'enableComplementaryArea', 'core', area );
			await open( 'test-sidebar/panel' );
			await page.getByText( 'Sidebar one' ).waitFor();
			await swap( 'more.js', 'Sidebar one', 'Sidebar two' );
			await eventually( () => page.getByText( 'Sidebar two' ).isVisible() ).toBe( true );
			await swap(
				'more.js',
				/render: .*/,
				`render() {
				const [ text ] = wp.element.useState( 'Sidebar three' );
				return <PluginSidebar name="panel" title="Panel">{ text }</PluginSidebar>;
			},`
			);
			await swap(
				'more.js',
				"const [ text ] = wp.element.useState( 'Sidebar three' );",
				"wp.element.useRef(); const [ text ] = wp.element.useState( 'Sidebar four' );"
			);
			await eventually( () => page.getByText( 'Sidebar four' ).isVisible() ).toBe( true );
			await open( 'edit-post/block' );
		},
	},
	{
		id: 'format',
		title: 'a format type',
		files: withModule( `
			import { registerFormatType } from '@wordpress/rich-text';
			registerFormatType( 'test/marker', { title: 'Marker one', tagName: 'mark', className: 'test-marker' } );` ),
		async run( { swap, editor } ) {
			const format = () => editor.select( 'core/rich-text', 'getFormatType', 'test/marker' );
			await swap( 'more.js', 'Marker one', 'Marker two' );
			expect( ( await format() ).title ).toBe( 'Marker two' );
			await swap( 'more.js', /registerFormatType\( .*/, '' );
			expect( await format() ).toBeUndefined();
		},
	},
	{
		id: 'listeners',
		title: 'only the new action and the new subscriber are called',
		files: withModule( `
			import { subscribe } from '@wordpress/data';
			import { addAction } from '@wordpress/hooks';
			const version = 'one';
			addAction( 'test.listeners', 'test/listeners', () => window.heard.add( 'action ' + version ) );
			subscribe( () => window.heard?.add( 'subscriber ' + version ) );` ),
		async run( { swap, page } ) {
			await swap( 'more.js', "'one'", "'two'" );
			const heard = await page.evaluate( () => {
				window.heard = new Set();
				wp.hooks.doAction( 'test.listeners' );
				wp.data.dispatch( 'core/preferences' ).toggle( 'test', 'listeners' );
				return [ ...window.heard ];
			} );
			expect( heard ).toEqual( [ 'action two', 'subscriber two' ] );
		},
	},
	{
		id: 'store',
		title: 'a data store keeps its state, and mounted useSelects follow it',
		files: {
			'index.js': `import './store';${ index() }`,
			'store.js': `
				import { createReduxStore, register } from '@wordpress/data';
				register( createReduxStore( 'test/store', {
					reducer: ( count = 0, { type } ) => ( type === 'ADD' ? count + 1 : count ),
					actions: { add: () => ( { type: 'ADD' } ) },
					selectors: { getLabel: ( count ) => 'Count ' + count },
				} ) );`,
			'edit.js': `import { useSelect } from '@wordpress/data';${ EDIT.replace(
				'Edit one',
				"{ useSelect( ( select ) => select( 'test/store' ).getLabel(), [] ) }"
			) }`,
		},
		async run( { swap, shows, editor } ) {
			await editor.dispatch( 'test/store', 'add' );
			await shows( 'Count 1' );
			await swap( 'store.js', 'Count', 'Total' );
			await shows( 'Total 1' );
			await swap( 'store.js', 'count + 1', 'count + 10' );
			await editor.dispatch( 'test/store', 'add' );
			await shows( 'Total 11' );
		},
	},
	{
		id: 'collection',
		title: 'a block collection and a bindings source',
		files: withModule( `
			import { registerBlockBindingsSource, registerBlockCollection } from '@wordpress/blocks';
			const title = 'Ours one';
			registerBlockCollection( 'test', { title } );
			registerBlockBindingsSource( { name: 'test/source', label: title, getValues: () => ( {} ) } );` ),
		async run( { swap, page } ) {
			const titles = () =>
				page.evaluate( () => [
					wp.data.select( 'core/blocks' ).getCollections().test?.title,
					wp.blocks.getBlockBindingsSource( 'test/source' )?.label,
				] );
			await swap( 'more.js', 'Ours one', 'Ours two' );
			expect( await titles() ).toEqual( [ 'Ours two', 'Ours two' ] );
			await swap( 'more.js', /registerBlockCollection\( .*/s, '' );
			expect( await titles() ).toEqual( [ undefined, undefined ] );
		},
	},
	{
		id: 'effects',
		title: 'an event listener, a jQuery handler and an interval are not doubled',
		core: true,
		files: withModule( `
			const version = 'one';
			wp.hooks.addFilter( 'test.effects', 'test/effects', () => version );
			window.addEventListener( 'test-effects', () => window.events.push( version ) );
			jQuery( ( $ ) => $( 'body' ).on( 'test-effects', () => window.events.push( '$' + version ) ) );
			setInterval( () => window.ticks?.push( version ), 50 );` ),
		async run( { swap, page, global } ) {
			await swap( 'more.js', "'one'", "'two'" );
			await page.evaluate( () => {
				Object.assign( window, { events: [], ticks: [] } );
				document.body.dispatchEvent( new Event( 'test-effects', { bubbles: true } ) );
			} );
			expect( await global( 'events' ) ).toEqual( [ '$two', 'two' ] );
			await eventually( async () => ( await global( 'ticks' ) ).slice( 0, 3 ) ).toEqual(
				Array( 3 ).fill( 'two' )
			);
		},
	},
	{
		id: 'middleware',
		title: 'a middleware of apiFetch cannot be removed, so the page reloads',
		files: {
			'index.js': index( `
				import apiFetch from '@wordpress/api-fetch';
				wp.domReady( async () => {
					await Promise.resolve();
					apiFetch.use( ( options, next ) => next( options ) );
				} );` ),
		},
		reloads: /src\/middleware\/index\.js calls wp\.apiFetch\.use, which cannot be undone/,
		run: ( { edit } ) => edit( 'index.js', 'first', 'second' ),
	},
];
