// PHP and the theme's files, in the post editor.
import { expect, onTestFinished } from 'vitest';
import { eventually } from '../../../support/eventually.mjs';
import { notesOf, screenshot } from '../../safety/page.mjs';
import { searchInserter, styleOf } from '../editor.mjs';
import {
	forgetUncheckedPhp,
	NEVER_LOOKS,
	pattern,
	registrations,
	withConfig,
} from '../project.mjs';

const labels = async ( editor, selector, name ) =>
	( await editor.select( 'core/blocks', selector, name ) ).map( ( it ) => it.label ?? it.title );
const notices = async ( editor ) =>
	( await editor.select( 'core/notices', 'getNotices' ) )
		.map( ( { content } ) => content )
		.join();
const slugs = async ( editor ) =>
	( await editor.select( 'core/blocks', 'getCategories' ) ).map( ( { slug } ) => slug );

const REGISTERED = `
	register_block_style( 'core/quote', array( 'name' => 'fancy', 'label' => 'Fancy one' ) );
	register_block_style( 'acme/word', array( 'name' => 'loud', 'label' => 'Loud', 'inline_style' => '.is-style-loud { order: 1 }' ) );
	register_block_bindings_source( 'acme/weather', array( 'label' => 'Weather one', 'get_value_callback' => '__return_null' ) );
	add_filter( 'block_categories_all', fn( $all ) => array_merge( array( array( 'slug' => 'served', 'title' => 'Served' ) ), $all ) );
	add_filter( 'get_block_type_variations', fn( $all, $type ) => 'core/quote' === $type->name ? array( array( 'name' => 'motto', 'title' => 'Motto one' ) ) : $all, 10, 2 );
	add_filter( 'register_block_type_args', function ( $args, $name ) {
		if ( 'acme/word' === $name ) {
			$args['attributes']['tone'] = array( 'type' => 'string', 'default' => 'calm' );
			$args['supports']['color']  = true;
		}
		return $args;
	}, 10, 2 );
	add_filter( 'write_your_story', fn() => 'Placeholder one' );`;

const scriptless = ( name, title ) => `
	register_block_type( 'acme/${ name }', array(
		'title'           => '${ title }',
		'supports'        => array( 'autoRegister' => true ),
		'render_callback' => fn() => '<p>Rendered ${ title }</p>',
	) );`;

export default [
	{
		id: 'theme-json',
		title: 'theme.json changes the canvas, the palette and the font sizes',
		core: true,
		async run( { editor, project } ) {
			project.edit( 'theme.json', '#ffff01', '#ffff02' );
			await eventually( styleOf( editor.canvas.locator( 'body' ), 'backgroundColor' ) ).toBe(
				'rgb(255, 255, 2)'
			);
			await eventually( () => editor.logged( /\(theme\.json\)/ ) ).toEqual( [
				'[block-refresh] Updated global styles (theme.json)',
			] );
			project.write( {
				'theme.json': project
					.read( 'theme.json' )
					.replace( '#110000', '#220000' )
					.replace( '21px', '22px' ),
			} );
			const presets = editor.canvas.locator( '.has-brand-color' );
			await eventually( styleOf( presets, 'color' ) ).toBe( 'rgb(34, 0, 0)' );
			await eventually( styleOf( presets, 'fontSize' ) ).toBe( '22px' );

			// This makes the editor derive its settings again, from those that it was loaded with.
			for ( let times = 0; times < 2; times++ ) {
				await editor.dispatch(
					'core/preferences',
					'toggle',
					'core/edit-post',
					'themeStyles'
				);
			}
			await eventually( styleOf( presets, 'color' ) ).toBe( 'rgb(34, 0, 0)' );
		},
	},
	{
		id: 'broken-theme-json',
		title: 'a broken theme.json is named, and the canvas keeps the theme until it is fixed',
		core: true,
		async run( { editor, project } ) {
			const background = styleOf( editor.canvas.locator( 'body' ), 'backgroundColor' );
			const [ good, before ] = [ project.read( 'theme.json' ), await background() ];
			const seen = await editor.canvas.locator( 'body' ).evaluateHandle( ( body ) => {
				const colors = new Set();
				const note = () => colors.add( getComputedStyle( body ).backgroundColor );
				new MutationObserver( note ).observe( document, {
					subtree: true,
					childList: true,
					characterData: true,
				} );
				note();
				return colors;
			} );

			project.write( { 'theme.json': good.replace( /\s*}\s*$/, ',\n}' ) } );
			await eventually( notesOf( editor ) ).toEqual( [
				expect.stringMatching(
					/^theme\.json is not valid JSON at line \d+, column \d+: remove the trailing comma/
				),
			] );
			await screenshot( editor, 'broken-theme-json' );
			// WordPress would now answer a fetch for this save without the theme's styles.
			project.edit( 'functions.php', /$/, '\n// Saved meanwhile.' );
			project.write( { 'theme.json': `\uFEFF${ good }` } );
			await eventually( notesOf( editor ) ).toEqual( [
				expect.stringContaining( 'byte order mark' ),
			] );
			project.write( { 'theme.json': '' } );
			await eventually( notesOf( editor ) ).toEqual( [
				expect.stringContaining( 'theme.json is empty' ),
			] );

			project.write( { 'theme.json': good.replace( /#ffff0\d/, '#ffff09' ) } );
			await eventually( background ).toBe( 'rgb(255, 255, 9)' );
			expect( await notesOf( editor )() ).toEqual( [] );
			expect( await seen.evaluate( ( colors ) => [ ...colors ] ) ).toEqual( [
				before,
				'rgb(255, 255, 9)',
			] );
		},
	},
	{
		id: 'registries',
		title: "PHP's attributes, supports, styles, variations, categories, sources and settings come and change",
		core: true,
		async run( { editor, project, isCurrent } ) {
			project.write( { 'registrations.php': registrations( REGISTERED ) } );
			await eventually( () => labels( editor, 'getBlockStyles', 'core/quote' ) ).toEqual( [
				'Default',
				'Plain',
				'Last',
				'Fancy one',
			] );
			expect( ( await slugs( editor ) ).slice( 0, 3 ) ).toEqual( [
				'scripted',
				'served',
				'text',
			] );
			const [ clientId ] = await editor.select(
				'core/block-editor',
				'getBlocksByName',
				'acme/word'
			);
			expect(
				await editor.select( 'core/block-editor', 'getBlockAttributes', clientId )
			).toMatchObject( { tone: 'calm' } );

			project.write( {
				'registrations.php': registrations( REGISTERED.replaceAll( ' one', ' two' ) ),
			} );
			await eventually( () => labels( editor, 'getBlockVariations', 'core/quote' ) ).toEqual(
				[ 'Motto two' ]
			);
			const changed = [
				'style fancy of core/quote',
				'variation motto of core/quote',
				...( isCurrent ? [ 'block bindings source acme/weather' ] : [] ),
				'editor setting bodyPlaceholder',
			];
			await eventually( () => editor.logged( /\(registrations\.php\)/ ).at( -1 ) ).toBe(
				`[block-refresh] Updated ${ changed.join( ', ' ) } (registrations.php)`
			);
			if ( isCurrent ) {
				expect(
					await editor.page.evaluate(
						() => wp.blocks.getBlockBindingsSource( 'acme/weather' ).label
					)
				).toBe( 'Weather two' );
			}
		},
	},
	{
		id: 'deleted',
		title: 'what an edit deletes from PHP is gone',
		async run( { editor, project } ) {
			const code = `${ REGISTERED } register_block_style( 'core/list', array( 'name' => 'a', 'label' => 'A' ) );`;
			project.write( { 'registrations.php': registrations( code ) } );
			await eventually(
				async () =>
					( await editor.select( 'core/blocks', 'getBlockStyles', 'core/list' ) )?.length
			).toBe( 1 );
			project.write( { 'registrations.php': registrations() } );
			await eventually( () => labels( editor, 'getBlockStyles', 'core/quote' ) ).toEqual( [
				'Default',
				'Plain',
				'Last',
			] );
			expect( await slugs( editor ) ).not.toContain( 'served' );
		},
	},
	{
		id: 'scriptless',
		title: 'a block with no script comes, changes and goes',
		current: true,
		async run( { editor, project } ) {
			const type = ( name ) =>
				editor.select( 'core/blocks', 'getBlockType', `acme/${ name }` );
			const write = ( ...blocks ) =>
				project.write( { 'registrations.php': registrations( blocks.join( '' ) ) } );
			write( scriptless( 'bare', 'Bare one' ), scriptless( 'brief', 'Brief' ) );
			await eventually( () => type( 'bare' ) ).toMatchObject( { title: 'Bare one' } );
			await editor.page.evaluate( () =>
				wp.data
					.dispatch( 'core/block-editor' )
					.insertBlocks(
						wp.blocks.createBlock( 'acme/bare' ),
						undefined,
						undefined,
						false
					)
			);
			await editor.canvas.getByText( 'Rendered Bare one' ).waitFor();

			write( scriptless( 'before', 'Before' ), scriptless( 'bare', 'Bare two' ) );
			await eventually( () => type( 'bare' ) ).toMatchObject( { title: 'Bare two' } );
			await editor.canvas.getByText( 'Rendered Bare two' ).waitFor();
			expect( await type( 'brief' ) ).toBeUndefined();
		},
	},
	{
		id: 'patterns',
		title: 'the inserter shows patterns from files and from PHP',
		takesFocus: true,
		async run( { editor, project } ) {
			const inserter = await searchInserter( editor, 'Acme', 'Patterns' );
			await eventually( inserter.titles ).toEqual( [ 'Acme first' ] );
			project.write( {
				'patterns/first.php': pattern( 'first', 'Acme renamed', 'Pattern two' ),
				'patterns/second.php': pattern( 'second', 'Acme second', 'Second' ),
			} );
			await eventually( inserter.titles ).toEqual( [ 'Acme renamed', 'Acme second' ] );
			expect( editor.logged( /Updated pattern acme\/first\b/ ) ).toHaveLength( 1 );

			project.write( {
				'patterns/second.php': null,
				'registrations.php': registrations( `
					register_block_pattern_category( 'acme', array( 'label' => 'Ours' ) );
					register_block_pattern( 'acme/coded', array( 'title' => 'Acme coded', 'content' => '<!-- wp:separator --><hr class="wp-block-separator has-alpha-channel-opacity"/><!-- /wp:separator -->' ) );` ),
			} );
			await eventually( async () => ( await inserter.titles() ).sort() ).toEqual( [
				'Acme coded',
				'Acme renamed',
			] );
			await inserter.close();
		},
	},
	{
		id: 'categories',
		title: "a script's categories and default block are swapped",
		async run( { editor, project } ) {
			const titles = async () =>
				( await editor.select( 'core/blocks', 'getCategories' ) ).map( ( it ) => it.title );
			const defaultBlock = () => editor.select( 'core/blocks', 'getDefaultBlockName' );
			const edit = ( ...change ) => project.edit( 'src/editor.jsx', ...change );
			edit( 'Scripted one', 'Scripted two' );
			await eventually( titles ).toEqual(
				expect.arrayContaining( [ 'Scripted two', 'Media one' ] )
			);
			edit( /updateCategory\( .*/, '' );
			await eventually( titles ).toContain( 'Media' );
			edit( '() => {}', "() => setDefaultBlockName( 'core/heading' )" );
			await eventually( defaultBlock ).toBe( 'core/heading' );
			edit( "() => setDefaultBlockName( 'core/heading' )", '() => {}' );
			await eventually( defaultBlock ).toBe( 'core/paragraph' );
		},
	},
	{
		id: 'fatal',
		title: 'a fatal error leaves the editor as it is and names its line, and the next good save applies',
		async run( { editor, project } ) {
			const style =
				"register_block_style( 'core/quote', array( 'name' => 'mended', 'label' => 'Mended' ) );";
			project.write( { 'registrations.php': registrations( `${ style } acme_missing();` ) } );
			await eventually( () => notices( editor ) ).toMatch(
				/registrations\.php failed.* Fatal error: .*undefined function acme_missing\(\) in \S*registrations\.php on line 4$/
			);
			project.write( { 'registrations.php': registrations( `${ style }\n(;` ) } );
			await eventually( () => notices( editor ) ).toMatch(
				/Parse error: .* in \S*registrations\.php on line 5$/
			);
			expect( await labels( editor, 'getBlockStyles', 'core/quote' ) ).not.toContain(
				'Mended'
			);
			expect(
				await editor.canvas.locator( '[data-type="acme/word"]' ).textContent()
			).toMatch( /^Word/ );

			project.write( { 'registrations.php': registrations( style ) } );
			await eventually( () => labels( editor, 'getBlockStyles', 'core/quote' ) ).toContain(
				'Mended'
			);
			expect( await notices( editor ) ).not.toContain( 'failed' );
		},
	},
	{
		id: 'previews',
		title: 'an edit that changes nothing else renders only the previews',
		changesNothing: true,
		async run( { editor, project } ) {
			const readStores = () =>
				editor.page.evaluate( () => {
					const now = [
						wp.blocks.getBlockTypes(),
						wp.blocks.getCategories(),
						wp.data.select( 'core/editor' ).getEditorSettings(),
						wp.data.select( 'core/block-editor' ).getSettings(),
						wp.data.select( 'core' ).getBlockPatterns(),
						wp.data.select( 'core' ).__experimentalGetCurrentThemeBaseGlobalStyles(),
					];
					window.seen ??= now;
					return now.map( ( value, index ) => value === window.seen[ index ] );
				} );
			const refreshes = () => editor.logged( /Refreshed the previews \(functions\.php\)/ );
			async function save( before, after, count ) {
				project.edit( 'functions.php', before, after );
				await editor.canvas.getByText( after ).waitFor();
				await eventually( refreshes ).toHaveLength( count );
			}
			// A page's first update, whatever it is for, replays a script's categories into equal copies.
			await save( 'Word one', 'Word between', 1 );
			await readStores();
			await save( 'Word between', 'Word two', 2 );
			expect( await readStores() ).toEqual( Array( 6 ).fill( true ) );
		},
	},
	{
		id: 'cached-render',
		title: 'a render.php shows though the opcache never looks at files again',
		blocks: true,
		changesNothing: true,
		nativePhp: true,
		async run( { editor, project, site } ) {
			onTestFinished( () => forgetUncheckedPhp( site ) );
			await withConfig( site, '<?php', NEVER_LOOKS, async () => {
				// Showing the first puts it in the cache.
				for ( const text of [ 'Render cached', 'Render anew' ] ) {
					project.edit( 'src/rendered/render.php', /Render \w+/, text );
					await editor.canvas.getByText( text ).waitFor();
				}
			} );
		},
	},
	{
		id: 'opcache',
		title: 'on a site that does not run opcache.php, an edit that the opcache hides shows late, with advice',
		changesNothing: true,
		nativePhp: true,
		async run( { editor, project, site } ) {
			const setting =
				"<?php ini_set( 'opcache.revalidate_freq', 2 ); ini_set( 'opcache.file_update_protection', 0 );";
			onTestFinished( () => editor.page.unroute( '**/opcache.php' ) );
			await editor.page.route( '**/opcache.php', ( route ) =>
				route.fulfill( { status: 403 } )
			);
			await withConfig( site, '<?php', setting, async () => {
				const write = ( label ) =>
					project.write( {
						'registrations.php': registrations(
							`register_block_style( 'core/quote', array( 'name' => 'cached', 'label' => '${ label }' ) );`
						),
					} );
				const styles = () => labels( editor, 'getBlockStyles', 'core/quote' );
				// Whether a save meets a cached file depends on the second in which it falls.
				const advice = () => editor.logged( /showed late.*revalidate_freq=0/ );
				const earlier = advice().length;
				for ( let round = 0; advice().length === earlier; round++ ) {
					expect( round ).toBeLessThan( 8 );
					await site.php(
						`opcache_invalidate( get_stylesheet_directory() . '/registrations.php', true );`
					);
					await site.php( '' );
					write( `Cached ${ round }` );
					await eventually( styles ).toContain( `Cached ${ round }` );
				}
			} );
			expect( editor.logged( /The site does not run .*opcache\.php/ ) ).toHaveLength( 1 );
		},
	},
	{
		id: 'pattern-cache',
		title: "a pattern that WordPress's cache hides is explained",
		changesNothing: true,
		async run( { editor, project, site } ) {
			await withConfig( site, /.*WP_DEVELOPMENT_MODE.*/, '', async () => {
				await site.php( 'wp_get_theme()->get_block_patterns();' );
				project.write( { 'patterns/hidden.php': pattern( 'hidden', 'Hidden', 'Hidden' ) } );
				await eventually( () => notices( editor ) ).toMatch(
					/patterns\/hidden\.php changed no pattern.*WP_DEVELOPMENT_MODE/
				);
			} );
		},
	},
	{
		id: 'out-of-date',
		title: 'what cannot be applied is named',
		isOutOfDate: true,
		changesNothing: true,
		async run( { editor, project } ) {
			// A nonce changes too, as all do at noon, and that is not one of the causes.
			let code =
				"add_filter( 'nonce_life', fn( $life, $action ) => 'meta-box-loader' === $action ? 7200 : $life, 10, 2 );";
			for ( const [ more, cause ] of [
				[
					"register_post_meta( 'post', 'mood', array( 'show_in_rest' => true ) );",
					'changed a post type, a taxonomy or a meta field',
				],
				[
					"add_action( 'add_meta_boxes', fn() => add_meta_box( 'acme', 'Acme', '__return_null', 'post' ) );",
					'changed a meta box',
				],
				[
					"wp_add_inline_script( 'wp-blocks', 'window.acme = 1;' );",
					'changed the inline code of the script wp-blocks',
				],
			] ) {
				project.write( { 'registrations.php': registrations( ( code += more ) ) } );
				await editor.page
					.getByRole( 'alert' )
					.getByText( `out of date: registrations.php ${ cause }` )
					.waitFor();
			}
			project.write( { 'registrations.php': registrations() } );
		},
	},
];
