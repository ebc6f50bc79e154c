// The ways in which real plugins organise their code.
import { expect } from 'vitest';
import { eventually } from '../../../support/eventually.mjs';
import { EDIT, index, PARTS } from '../fixture.mjs';

const BLOCK_MODULE = `${ PARTS }
export const { name } = metadata;
export const settings = { edit: Edit, save, keywords: [ 'first' ] };`;

/** A module for `require.context` with a small block of its own. */
const listed = ( name, title ) => `
export const name = '${ name }';
export const settings = { apiVersion: 3, title: '${ title }', edit: () => null };`;

/** The same for the scenario's block, two folders down. */
const LISTED_BLOCK = BLOCK_MODULE.replaceAll( "'./", "'../../" );

const swapsKeyword =
	( file ) =>
	async ( { swap, blockType } ) => {
		await swap( file, 'first', 'second' );
		expect( ( await blockType() ).keywords ).toEqual( [ 'second' ] );
		await swap( file, 'second', 'third' );
		expect( ( await blockType() ).keywords ).toEqual( [ 'third' ] );
	};

/** A helper with the interface and the behaviour of block-editor-hmr 1.0, which is not on the registry. */
const HOT_BLOCKS = `
const { blocks, data, hooks } = window.wp;
const editor = { select: () => data.select( 'core/block-editor' ), dispatch: () => data.dispatch( 'core/block-editor' ) };

export const deregisterBlock = ( name, { styles, variations, filters } ) => ( carried ) => {
	carried.selected = editor.select().getSelectedBlockClientId();
	editor.dispatch().clearSelectedBlock();
	for ( const style of styles ) window.wp.blocks.unregisterBlockStyle( name, style.name );
	for ( const variation of variations ) blocks.unregisterBlockVariation( name, variation.name );
	for ( const filter of filters ) hooks.removeFilter( filter.hook, filter.namespace );
	blocks.unregisterBlockType( name );
};

export function refreshEditor( name, carried ) {
	for ( const id of editor.select().getBlocksByName( name ) ) editor.dispatch().selectBlock( id );
	if ( carried?.selected ) setTimeout( () => editor.dispatch().selectBlock( carried.selected ) );
}`;

/** A block that ends with that package's boilerplate. */
const withBoilerplate = ( id, title, helper, request ) => ( {
	id,
	title,
	core: id === 'boilerplate',
	webpack: true,
	files: {
		[ helper ]: HOT_BLOCKS,
		'index.js': `${ PARTS }
			const styles = [ { name: 'fancy', label: 'Fancy first' } ];
			const variations = [ { name: 'wide', title: 'Wide first' } ];
			const filters = [ { hook: 'editor.BlockEdit', namespace: 'test/${ id }' } ];
			wp.blocks.registerBlockType( metadata.name, { edit: Edit, save, variations, keywords: [ 'first' ] } );
			wp.blocks.registerBlockStyle( metadata.name, styles[ 0 ] );
			wp.hooks.addFilter( filters[ 0 ].hook, filters[ 0 ].namespace, ( Inner ) => ( props ) => <Inner { ...props } /> );
			if ( module.hot ) {
				module.hot.accept();
				const { deregisterBlock, refreshEditor } = require( '${ request }' );
				module.hot.dispose( deregisterBlock( metadata.name, { styles, variations, filters } ) );
				refreshEditor( metadata.name, module.hot.data );
			}`,
	},
	async run( { swap, shows, styles, variations, blockType } ) {
		for ( const [ before, after ] of [
			[ /first/g, 'second' ],
			[ /second/g, 'third' ],
		] ) {
			expect( await swap( 'index.js', before, after ) ).toContain(
				`Swapped block test/${ id }`
			);
			expect( ( await blockType() ).keywords ).toEqual( [ after ] );
			expect( await styles() ).toEqual( [ `Fancy ${ after }` ] );
			expect( await variations() ).toEqual( [ `Wide ${ after }` ] );
		}
		await swap( 'edit.js', 'Edit one', 'Edit two' );
		await shows( 'Edit two' );
	},
} );

export default [
	{
		id: 'context',
		title: 'of the blocks in a require.context, only the changed one is swapped; files come and go',
		core: true,
		webpack: true,
		files: {
			'index.js': `
				import { registerBlockType } from '@wordpress/blocks';
				const context = require.context( './blocks', true, /index\\.js$/ );
				context.keys().forEach( ( key ) => {
					const { name, settings } = context( key );
					registerBlockType( name, settings );
				} );`,
			'blocks/a/index.js': listed( 'test/context-a', 'A' ),
			'blocks/main/index.js': LISTED_BLOCK,
		},
		async run( { swap, update, write, page, blockType } ) {
			const names = () =>
				page.evaluate( () =>
					wp.blocks
						.getBlockTypes()
						.map( ( { name } ) => name )
						.filter( ( name ) => name.startsWith( 'test/context' ) )
				);
			const untouched = await page.evaluateHandle( () =>
				wp.blocks.getBlockType( 'test/context' )
			);

			const line = await swap( 'blocks/a/index.js', "'A'", "'A two'" );
			expect( line ).toMatch( /Swapped block test\/context-a \(/ );
			expect( ( await blockType( 'test/context-a' ) ).title ).toBe( 'A two' );
			expect(
				await untouched.evaluate( ( type ) => type === wp.blocks.getBlockType( type.name ) )
			).toBe( true );

			await update( () => write( { 'blocks/b/index.js': listed( 'test/context-b', 'B' ) } ) );
			expect( await names() ).toEqual( [
				'test/context-a',
				'test/context-b',
				'test/context',
			] );
			await update( () => write( { 'blocks/a': null } ) );
			expect( await names() ).toEqual( [ 'test/context-b', 'test/context' ] );
		},
	},
	{
		id: 'helper',
		title: 'a shared helper that returns early when the block exists',
		core: true,
		files: {
			'index.js': `import './other'; import './main';`,
			'helper.js': `
				import { getBlockType, registerBlockType } from '@wordpress/blocks';
				export function registerBlock( { name, settings } ) {
					if ( getBlockType( name ) ) {
						return;
					}
					registerBlockType( name, { ...settings, icon: 'star-empty' } );
				}`,
			'main.js': `import { registerBlock } from './helper';${ BLOCK_MODULE }
				registerBlock( { name, settings } );`,
			'other.js': `import { registerBlock } from './helper';${ listed( 'test/helped', 'Helped' ) }
				registerBlock( { name, settings } );`,
		},
		async run( context ) {
			await swapsKeyword( 'main.js' )( context );
			await context.swap( 'helper.js', 'star-empty', 'star-filled' );
			for ( const name of [ 'test/helper', 'test/helped' ] ) {
				expect( ( await context.blockType( name ) ).icon.src ).toBe( 'star-filled' );
			}
		},
	},
	{
		id: 'init',
		title: 'an exported init() that the entry calls',
		core: true,
		files: {
			'index.js': `import { init } from './block'; init();`,
			'block.js': `import { registerBlockType } from '@wordpress/blocks';${ BLOCK_MODULE }
				export const init = () => registerBlockType( name, settings );`,
		},
		run: swapsKeyword( 'block.js' ),
	},
	{
		id: 'cycle',
		title: 'no importer of a registering module keeps an old value, even in an import cycle',
		files: {
			'index.js': `import './block'; import './style';`,
			'block.js': index( `export const LABEL = 'Label one';` ),
			'edit.js': `import { LABEL } from './block';${ EDIT.replace( 'Edit one', '{ LABEL }' ) }`,
			'style.js': `
				import { LABEL } from './block';
				wp.blocks.registerBlockStyle( 'test/cycle', { name: 'labelled', label: LABEL } );`,
		},
		async run( { swap, shows, styles } ) {
			await swap( 'block.js', 'Label one', 'Label two' );
			await shows( 'Label two' );
			expect( await styles() ).toEqual( [ 'Label two' ] );
		},
	},
	{
		id: 'later',
		title: 'calls made from domReady, a timer and a promise',
		core: true,
		files: {
			'index.js': index( `import './later';` ),
			'later.js': `
				import { registerBlockStyle } from '@wordpress/blocks';
				import domReady from '@wordpress/dom-ready';
				const add = ( name ) => registerBlockStyle( 'test/later', { name, label: name + ' one' } );
				Promise.resolve().then( () => add( 'promise' ) );
				domReady( () => {
					add( 'ready' );
					setTimeout( () => add( 'timer' ), 10 );
				} );`,
		},
		async run( { swap, styles } ) {
			const order = await styles();
			expect( order.toSorted() ).toEqual( [ 'promise one', 'ready one', 'timer one' ] );
			await swap( 'later.js', ' one', ' two' );
			await eventually( styles ).toEqual(
				order.map( ( label ) => label.replace( 'one', 'two' ) )
			);
		},
	},
	{
		id: 'top-level-await',
		title: 'a component and a registration that follow a top-level await',
		files: {
			'index.js': index( `import( './waiting' );` ),
			'waiting.js': `
				const label = await Promise.resolve( 'Waited one' );
				wp.blocks.registerBlockStyle( 'test/top-level-await', { name: 'waited', label } );
				export default function Waited() {
					return label;
				}`,
		},
		async run( { swap, styles } ) {
			for ( const [ before, after ] of [
				[ 'one', 'two' ],
				[ 'two', 'three' ],
			] ) {
				await swap( 'waiting.js', before, after );
				await eventually( styles ).toEqual( [ `Waited ${ after }` ] );
			}
		},
	},
	{
		id: 'too-late',
		title: 'a call that fires after its module was replaced does not register',
		files: {
			'index.js': index( `
				( window.pendingCalls ??= [] ).push( () =>
					wp.blocks.registerBlockStyle( 'test/too-late', { name: 'old', label: 'Old' } )
				);` ),
		},
		async run( { swap, styles, page } ) {
			await swap( 'index.js', "'old', label: 'Old'", "'new', label: 'New'" );
			await page.evaluate( () => window.pendingCalls[ 0 ]() );
			expect( await styles() ).toEqual( [] );
		},
	},
	{
		id: 'in-render',
		title: "a filter added in a component's body on every render",
		files: {
			'edit.js': EDIT.replace(
				'return (',
				`wp.hooks.addFilter( 'test.inRender', 'test/in-render', ( seen ) => [ ...seen, 'first' ] );
				return (`
			),
		},
		async run( { swap, applyFilters, page } ) {
			const versions = async () => [
				...new Set( await applyFilters( 'test.inRender', [] ) ),
			];
			await swap( 'edit.js', 'first', 'second' );
			await eventually( versions ).toEqual( [ 'second' ] );
			await swap( 'edit.js', /wp\.hooks\.addFilter.*/, '' );
			expect(
				await page.evaluate( () => wp.hooks.applyFilters( 'test.inRender', [] ) )
			).toEqual( [] );
		},
	},
	{
		id: 'rename',
		title: 'a renamed block keeps its place',
		files: {
			'index.js': `import './renamed'; import './main';`,
			'main.js': index(),
			'renamed.js': `${ listed( 'test/old-name', 'Renamed' ) }
				wp.blocks.registerBlockType( name, settings );`,
		},
		async run( { swap, page } ) {
			const names = () =>
				page.evaluate( () => wp.blocks.getBlockTypes().map( ( { name } ) => name ) );
			const before = await names();
			await swap( 'renamed.js', 'old-name', 'new-name' );
			expect( await names() ).toEqual(
				before.with( before.indexOf( 'test/old-name' ), 'test/new-name' )
			);
		},
	},
	{
		id: 'several',
		title: 'several files saved at once make one update',
		async run( { saveAll, shows, blockType, editor } ) {
			// A busy machine can pause this process between two writes, and a build then rightly comes
			// between them. That does not happen every time, whereas saves that are not joined never are.
			const counts = [];
			while ( counts.length < 15 && ! counts.includes( 1 ) ) {
				const word = `round${ counts.length }`;
				const edits = [
					[ 'index.js', /keywords: .*\]/, `keywords: [ '${ word }' ]` ],
					[ 'edit.js', />Edit \w+/, `>Edit ${ word }` ],
					[ 'save.js', /data-save="\w+"/, `data-save="${ word }"` ],
				];
				const count = await saveAll( edits, async () => {
					await shows( `Edit ${ word }` );
					await eventually( blockType ).toMatchObject( { keywords: [ word ] } );
					await eventually( editor.content ).toContain( `data-save="${ word }"` );
				} );
				expect( count, 'Updates' ).toBeLessThanOrEqual( edits.length );
				counts.push( count );
			}
			expect( counts, 'The number of updates in each round' ).toContain( 1 );
		},
	},
	{
		id: 'by-hand',
		title: 'hand-written module.hot code that is still there',
		webpack: true,
		files: {
			'index.js': index( `
				if ( module.hot ) {
					module.hot.accept();
					module.hot.dispose( () => wp.blocks.unregisterBlockType( metadata.name ) );
				}` ),
		},
		run: swapsKeyword( 'index.js' ),
	},
	withBoilerplate(
		'boilerplate',
		"block-editor-hmr 1.0's boilerplate, with its helper in a package",
		'node_modules/hot-blocks/index.js',
		'hot-blocks'
	),
	withBoilerplate(
		'own-boilerplate',
		'the same with the helper in the project',
		'hot-blocks.js',
		'./hot-blocks'
	),
	{
		id: 'autoload',
		title: "block-editor-hmr's boilerplate that is still there",
		webpack: true,
		files: {
			'index.js': `
				import { autoloadBlocks } from 'block-editor-hmr';
				autoloadBlocks(
					{ getContext: () => require.context( './blocks', true, /index\\.js$/ ) },
					( context, loadModules ) => {
						if ( module.hot ) {
							module.hot.accept( context.id, loadModules );
						}
					}
				);`,
			// The library's unregistering drops the server's definition, so its users pass their own.
			'blocks/main/index.js': LISTED_BLOCK.replace( '{ edit:', '{ ...metadata, edit:' ),
		},
		run: swapsKeyword( 'blocks/main/index.js' ),
	},
];
