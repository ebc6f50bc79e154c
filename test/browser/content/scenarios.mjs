// A block's attributes change under a post, a synced pattern, a template part and a widget.
import path from 'node:path';
import { afterAll, beforeAll, expect, onTestFailed, onTestFinished, test } from 'vitest';
import { eventually } from '../../support/eventually.mjs';
import {
	BLOCKS_PLUGIN,
	createProject,
	launchBrowser,
	openPostEditor,
	openSiteEditor,
	openTab,
	startSite,
} from '../../support/index.mjs';
import { start } from '../blocks/start.mjs';

const FILES = {
	'block.json': ( key, rating = 'rating' ) => ( {
		apiVersion: 3,
		name: 'acme/quote',
		title: 'Quote',
		attributes: {
			[ key ]: { type: 'rich-text', source: 'rich-text', selector: 'cite', role: 'content' },
			[ rating ]: { type: 'number', default: 5 },
		},
		editorScript: 'file:./index.js',
	} ),
	// A strict one throws until `block.json` has the same name.
	'edit.js': ( key, isStrict ) => `
		import { RichText, useBlockProps } from '@wordpress/block-editor';
		export default function Edit( { attributes, setAttributes } ) {
			return (
				<blockquote { ...useBlockProps() } data-length={ attributes.${ key }${ isStrict ? '' : '?' }.length }>
					<RichText tagName="cite" value={ attributes.${ key } } onChange={ ( ${ key } ) => setAttributes( { ${ key } } ) } />
				</blockquote>
			);
		}`,
	'save.js': ( key ) => `
		import { RichText, useBlockProps } from '@wordpress/block-editor';
		export default function save( { attributes } ) {
			return (
				<blockquote { ...useBlockProps.save() }>
					<RichText.Content tagName="cite" value={ attributes.${ key } } />
				</blockquote>
			);
		}`,
};
const INDEX = `
	import { registerBlockType } from '@wordpress/blocks';
	import metadata from './block.json';
	import Edit from './edit';
	import save from './save';
	registerBlockType( metadata.name, { edit: Edit, save } );`;
const PLUGIN = `${ BLOCKS_PLUGIN }
add_action( 'widgets_init', fn () => register_sidebar( array( 'id' => 'acme' ) ) );`;

const quote = ( author ) => `<!-- wp:acme/quote {"rating":4} -->
<blockquote class="wp-block-acme-quote"><cite>${ author }</cite></blockquote>
<!-- /wp:acme/quote -->`;

/** What an update must leave as it is, in any editor. */
const readState = ( { page } ) =>
	page.evaluate( () => {
		const [ blocks, core ] = [ 'core/block-editor', 'core' ].map( ( it ) =>
			wp.data.select( it )
		);
		const view =
			document.querySelector( 'iframe[name="editor-canvas"]' )?.contentWindow ?? window;
		const { anchorNode, anchorOffset } = view.getSelection();
		return {
			ids: blocks.getClientIdsWithDescendants(),
			selected: blocks.getSelectedBlockClientId(),
			caret: anchorNode?.parentElement.closest( 'cite' ) && anchorOffset,
			dirty: core.__experimentalGetDirtyEntityRecords().map( ( { name } ) => name ),
			history: [ core.hasUndo(), core.hasRedo() ],
		};
	} );

/** @param {string[]} editors Of `post`, `site` and `widgets`. */
export function contentScenarios( version, editors ) {
	let project, site, browser;
	/** The name that the files now have for the attribute. */
	let key = 'author';

	beforeAll( async () => {
		const files = Object.entries( FILES ).map( ( [ name, of ] ) => [
			`src/quote/${ name }`,
			of( key ),
		] );
		project = createProject(
			{ 'plugin.php': PLUGIN, 'src/quote/index.js': INDEX, ...Object.fromEntries( files ) },
			{ name: 'content' }
		);
		site = await startSite( { version, plugins: [ project.dir ] } );
		await start.startDevServer( project, site );
		browser = await launchBrowser();
	} );

	afterAll( async () => {
		await browser?.close();
		await project?.remove();
		await site?.stop();
	} );

	function work( tab, canvas = tab.canvas ) {
		onTestFailed( () => console.log( tab.logged( /block-refresh\]/ ).join( '\n' ) ) );
		onTestFinished( () => tab.close() );
		const updates = () =>
			tab.logged( /(Swapped|Refreshed) .*src\/quote|src\/quote\S+ failed to render/ ).length;
		const fields = canvas.locator( '[data-type="acme/quote"] cite' );
		const tools = {
			shows: ( ...texts ) => eventually( () => fields.allTextContents() ).toEqual( texts ),
			async saveFile( name, ...args ) {
				const before = updates();
				project.write( { [ `src/quote/${ name }` ]: FILES[ name ]( ...args ) } );
				await eventually( updates ).toBeGreaterThan( before );
			},
			async rename( order, { isStrict } = {} ) {
				key = key === 'author' ? 'person' : 'author';
				for ( const name of order ) {
					await tools.saveFile( name, key, name === 'edit.js' ? isStrict : undefined );
				}
				expect( tab.reloads() ).toBe( 0 );
			},
			async append( index, text ) {
				await fields.nth( index ).evaluate( ( field ) => {
					field.focus();
					field.ownerDocument
						.getSelection()
						.collapse( field.firstChild, field.firstChild.length );
				} );
				await tab.page.keyboard.insertText( text );
			},
			dispatch: ( store, action, ...args ) =>
				tab.page.evaluate(
					async ( [ name, method, values ] ) =>
						void ( await wp.data.dispatch( name )[ method ]( ...values ) ),
					[ store, action, args ]
				),
		};
		return tools;
	}
	const stored = ( id ) => site.php( `return get_post( ${ id } )->post_content;` );

	const scenarios = {
		async post() {
			const ref = await site.createPost( quote( 'Sy' ), { post_type: 'wp_block' } );
			const pattern = `<!-- wp:block {"ref":${ ref }} /-->`;
			const content = [ quote( 'Jo' ), quote( 'Al' ), pattern ].join( '\n\n' );
			const editor = await openPostEditor( browser, site, { content } );
			const { shows, saveFile, rename, append, dispatch } = work( editor );
			await shows( 'Jo', 'Al', 'Sy' );

			const clean = await readState( editor );
			expect( clean.dirty ).toEqual( [] );
			await rename( [ 'edit.js', 'save.js', 'block.json' ], { isStrict: true } );
			await shows( 'Jo', 'Al', 'Sy' );
			expect( await readState( editor ) ).toEqual( clean );

			const notice = editor.page.locator( '.components-notice', { hasText: 'would drop' } );
			await saveFile( 'block.json', key, 'stars' );
			await eventually( () => notice.textContent() ).toContain( 'rating 4 from acme/quote' );
			if ( process.env.SCREENSHOTS ) {
				await editor.page.screenshot( {
					path: path.join( process.env.SCREENSHOTS, `dropped-${ version }.png` ),
				} );
			}
			await saveFile( 'block.json', key );
			await eventually( () => notice.count() ).toBe( 0 );

			await saveFile( 'edit.js', key );
			await append( 1, 'ma ' );
			await eventually( editor.content ).toMatch( /Alma/ );
			const typed = await readState( editor );
			expect( typed.caret ).toBe( 5 );
			await rename( [ 'block.json', 'save.js', 'edit.js' ] );
			await eventually( () => readState( editor ) ).toEqual( typed );
			await editor.page.keyboard.insertText( 'B' );
			await eventually( editor.content ).toMatch( /Alma.B</ );
			while ( await editor.select( 'core', 'hasUndo' ) ) {
				await dispatch( 'core', 'undo' );
			}
			await shows( 'Jo', 'Al', 'Sy' );

			await append( 1, 'ex' );
			const edited = content.replace( 'Al', 'Alex' );
			await eventually( editor.content ).toBe( edited );
			await dispatch( 'core/editor', 'savePost' );
			expect( await stored( await editor.select( 'core/editor', 'getCurrentPostId' ) ) ).toBe(
				edited
			);

			const saved = await readState( editor );
			await saveFile( 'save.js', 'nothing' );
			expect( await readState( editor ) ).toEqual( saved );
			await dispatch( 'core/editor', 'switchEditorMode', 'text' );
			const code = editor.page.locator( '.editor-post-text-editor' );
			await eventually( () => code.inputValue() ).toContain( '<cite></cite>' );
			await saveFile( 'save.js', key );
			await eventually( () => code.inputValue() ).toBe( edited );
			expect( ( await readState( editor ) ).dirty ).toEqual( [] );
			await code.fill( edited.replace( 'Jo', 'Joan' ) );
			await rename( [ 'save.js', 'block.json', 'edit.js' ] );
			await dispatch( 'core/editor', 'switchEditorMode', 'visual' );
			await shows( 'Joan', 'Alex', 'Sy' );
			expect( await stored( ref ) ).toBe( quote( 'Sy' ) );
		},

		async site() {
			const id = await site.createPost( `${ quote( 'Pa' ) }\n\n${ quote( 'Rt' ) }`, {
				post_type: 'wp_template_part',
				post_name: 'quotes',
			} );
			const theme = await site.php( `
				wp_set_object_terms( ${ id }, get_stylesheet(), 'wp_theme' );
				return get_stylesheet();` );
			const part = `<!-- wp:template-part {"slug":"quotes","theme":"${ theme }"} /-->`;
			const editor = await openSiteEditor( browser, site, { content: quote( 'Jo' ) + part } );
			const { shows, rename, append, dispatch } = work( editor );
			await shows( 'Jo', 'Pa', 'Rt' );
			const clean = await readState( editor );
			await rename( [ 'save.js', 'block.json', 'edit.js' ] );
			await shows( 'Jo', 'Pa', 'Rt' );
			expect( await readState( editor ) ).toEqual( clean );

			await editor.page.evaluate( () => {
				const [ , inPart ] = wp.data
					.select( 'core/block-editor' )
					.getBlocksByName( 'acme/quote' );
				const actions = wp.data.dispatch( 'core/block-editor' );
				actions.selectBlock( inPart, null );
			} );
			await append( 1, 'ul' );
			await eventually( async () => ( await readState( editor ) ).dirty ).toEqual( [
				'wp_template_part',
			] );
			const typed = await readState( editor );
			await rename( [ 'block.json', 'edit.js', 'save.js' ] );
			await shows( 'Jo', 'Paul', 'Rt' );
			expect( await readState( editor ) ).toEqual( typed );
			await dispatch( 'core', 'undo' );
			await shows( 'Jo', 'Pa', 'Rt' );
			await dispatch( 'core', 'redo' );
			await shows( 'Jo', 'Paul', 'Rt' );
			await dispatch(
				'core',
				'saveEditedEntityRecord',
				'postType',
				'wp_template_part',
				`${ theme }//quotes`
			);
			expect( await stored( id ) ).toBe( `${ quote( 'Paul' ) }\n\n${ quote( 'Rt' ) }` );
		},

		async widgets() {
			const markup = [ quote( 'Wi' ), quote( 'Dget' ) ].map( ( it ) => btoa( it ) );
			await site.php( `
				update_option( 'widget_block', array(
					2 => array( 'content' => base64_decode( '${ markup[ 0 ] }' ) ),
					3 => array( 'content' => base64_decode( '${ markup[ 1 ] }' ) ),
					'_multiwidget' => 1,
				) );
				update_option( 'sidebars_widgets', array( 'acme' => array( 'block-2', 'block-3' ), 'array_version' => 3 ) );` );
			const tab = await openTab( browser );
			const { shows, rename, append, dispatch } = work( tab, tab.page );
			await tab.visit( `${ site.url }/wp-admin/widgets.php` );
			await shows( 'Wi', 'Dget' );
			await dispatch( 'core/preferences', 'set', 'core/edit-widgets', 'welcomeGuide', false );
			await eventually( () => tab.page.locator( '.components-guide' ).count() ).toBe( 0 );
			await append( 0, 'll' );
			await eventually( async () => ( await readState( tab ) ).dirty ).toHaveLength( 1 );
			const typed = await readState( tab );
			await rename( [ 'save.js', 'block.json', 'edit.js' ] );
			await shows( 'Will', 'Dget' );
			expect( await readState( tab ) ).toEqual( typed );
			await dispatch( 'core/edit-widgets', 'saveEditedWidgetAreas' );
			expect(
				await site.php(
					"return array_filter( array_column( get_option( 'widget_block' ), 'content' ) );"
				)
			).toEqual( [ quote( 'Will' ), quote( 'Dget' ) ] );
		},
	};
	for ( const editor of editors ) {
		test( `a renamed attribute loses nothing in the ${ editor } editor`, scenarios[ editor ] );
	}
}
