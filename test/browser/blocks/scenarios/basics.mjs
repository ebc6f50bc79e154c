// The parts of an ordinary block.
import { expect } from 'vitest';
import { eventually } from '../../../support/eventually.mjs';
import { index, PARTS } from '../fixture.mjs';

export default [
	{
		id: 'clean',
		title: 'updates leave a clean post clean',
		core: true,
		stored: true,
		async run( { swap, shows, blockType } ) {
			await swap( 'index.js', 'first', 'second' );
			expect( ( await blockType() ).keywords ).toEqual( [ 'second' ] );
			await swap( 'edit.js', 'Edit one', 'Edit two' );
			await shows( 'Edit two' );
			await swap( 'save.js', '"one"', '"two"' );
		},
	},
	{
		id: 'settings',
		title: 'settings change, and one that is deleted disappears',
		core: true,
		async run( { swap, blockType } ) {
			const line = await swap( 'index.js', "keywords: [ 'first' ]", "icon: 'smiley'" );
			expect( line ).toBe(
				'[block-refresh] Swapped block test/settings (src/settings/index.js)'
			);
			// The title is known only from the definition that the server sent.
			expect( await blockType() ).toMatchObject( {
				title: 'Title one',
				icon: { src: 'smiley' },
				keywords: [],
			} );
		},
	},
	{
		id: 'edit',
		title: 'an edit component changes in every instance',
		core: true,
		async run( { swap, shows } ) {
			await swap( 'edit.js', 'Edit one', 'Edit two' );
			await shows( 'Edit two' );
		},
	},
	{
		id: 'save',
		title: 'the post saves the new markup at once',
		core: true,
		async run( { swap, editor } ) {
			expect( await editor.content() ).toContain( 'data-save="one"' );
			await swap( 'save.js', '"one"', '"two"' );
			expect( ( await editor.content() ).match( /data-save="\w+"/g ) ).toEqual(
				Array( 2 ).fill( 'data-save="two"' )
			);
		},
	},
	{
		id: 'styles',
		title: 'styles change in their place, on several blocks, and disappear',
		core: true,
		files: {
			'index.js': index( `import './styles';` ),
			'styles.js': `
				import { registerBlockStyle } from '@wordpress/blocks';
				for ( const block of [ 'test/styles', 'core/verse' ] ) {
					registerBlockStyle( block, { name: 'fancy', label: 'Fancy' } );
				}
				registerBlockStyle( 'test/styles', { name: 'plain', label: 'Plain' } );`,
		},
		async run( { swap, styles } ) {
			expect( await swap( 'styles.js', 'Fancy', 'Fancier' ) ).toContain( 'style fancy' );
			expect( await styles() ).toEqual( [ 'Fancier', 'Plain' ] );
			expect( await styles( 'core/verse' ) ).toEqual( [ 'Fancier' ] );

			await swap( 'styles.js', /registerBlockStyle\( block.*/, '' );
			expect( await styles() ).toEqual( [ 'Plain' ] );
			expect( await styles( 'core/verse' ) ).toEqual( [] );
		},
	},
	{
		id: 'style-list',
		title: 'one call that puts a style on a list of blocks follows the list',
		files: {
			'index.js': index( `
				wp.blocks.registerBlockStyle( [ 'test/style-list', 'core/code' ], { name: 'dark', label: 'Dark' } );` ),
		},
		async run( { swap, styles } ) {
			await swap( 'index.js', 'core/code', 'core/preformatted' );
			expect( await styles() ).toEqual( [ 'Dark' ] );
			expect( await styles( 'core/code' ) ).toEqual( [] );
			expect( await styles( 'core/preformatted' ) ).toEqual( [ 'Dark' ] );
		},
	},
	{
		id: 'variations',
		title: 'variations change in their place and disappear',
		core: true,
		files: {
			'index.js': index( `
				import { registerBlockVariation } from '@wordpress/blocks';
				registerBlockVariation( metadata.name, { name: 'tip', title: 'Tip' } );
				registerBlockVariation( metadata.name, { name: 'note', title: 'Note' } );` ),
		},
		async run( { swap, variations } ) {
			await swap( 'index.js', 'Tip', 'Hint' );
			expect( await variations() ).toEqual( [ 'Hint', 'Note' ] );
			await swap( 'index.js', /registerBlockVariation.*'note'.*/, '' );
			expect( await variations() ).toEqual( [ 'Hint' ] );
		},
	},
	{
		id: 'filter',
		title: 'an editor.BlockEdit filter changes on screen and disappears',
		core: true,
		// WordPress makes new components of everything that this hook wraps.
		remounts: true,
		files: {
			'index.js': index( `import './filter';` ),
			'filter.js': `
				import { addFilter } from '@wordpress/hooks';
				const withBadge = ( BlockEdit ) => ( props ) => (
					<>
						<BlockEdit { ...props } />
						{ props.name === 'test/filter' && <aside>Badge one</aside> }
					</>
				);
				addFilter( 'editor.BlockEdit', 'test/badge', withBadge );`,
		},
		async run( { swap, editor } ) {
			const badges = () => editor.canvas.locator( 'aside' ).allTextContents();
			expect( await swap( 'filter.js', 'Badge one', 'Badge two' ) ).toContain(
				'filter test/badge'
			);
			await eventually( badges ).toEqual( [ 'Badge two', 'Badge two' ] );
			await swap( 'filter.js', /addFilter\( .*/, '' );
			await eventually( badges ).toEqual( [] );
		},
	},
	{
		id: 'typescript',
		title: 'a TypeScript file is hot',
		core: true,
		files: {
			'index.js': `import './register';`,
			'register.tsx': `
				import { registerBlockType } from '@wordpress/blocks';${ PARTS }
				const keywords: string[] = [ 'first' ];
				registerBlockType< { text: string } >( metadata.name as string, { edit: Edit, save, keywords } );`,
		},
		async run( { swap, blockType } ) {
			await swap( 'register.tsx', 'first', 'second' );
			expect( ( await blockType() ).keywords ).toEqual( [ 'second' ] );
		},
	},
];
