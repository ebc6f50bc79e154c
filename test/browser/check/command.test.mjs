// `wp-block-refresh check` from its flags to its exit code, with PHP as WebAssembly.
import fs from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { commitAll, git, runCheck } from '../../support/check.mjs';
import { clone, readFolder } from '../../support/folders.mjs';
import { createProject, openProject, scratchFolder, startCommand } from '../../support/index.mjs';
import { backdate, createBlock } from '../../support/project.mjs';
import { provideWordPress } from '../../support/wordpress/site.mjs';
import { harmBlocks, PLUGIN, SHOP } from './plugin.mjs';

const everything = process.env.EVERYTHING ? test : () => {};
const lastLine = ( text ) => text.trim().split( '\n' ).at( -1 );

describe( 'a fresh create-block project', () => {
	const SAVE = 'src/card/save.js';
	let folder, project;
	beforeAll( async () => {
		folder = openProject( scratchFolder( 'create-block' ) );
		project = await createBlock( folder, 'card' );
		commitAll( project );
		git( project, 'tag', 'v1.0.0' );
	} );
	afterAll( () => folder?.remove() );

	test( 'passes with a harmless change while start runs, and is left as it was', async () => {
		project.edit( 'src/card/edit.js', 'hello from the editor', 'hello again' );
		backdate( project.dir );
		const server = await project.startDevServer( {
			// The log says what any further build was for.
			env: { DEBUG: 'wp-block-refresh' },
			command: ( port ) => startCommand( project, '--port', String( port ) ),
		} );
		onTestFinished( server.stop );
		// The dev server keeps its own cache and its heartbeat up to date.
		const read = () =>
			Object.entries( readFolder( project.dir ) ).filter(
				( [ file ] ) =>
					! file.startsWith( 'node_modules/.cache/wp-block-refresh' ) &&
					file !== 'build/block-refresh/server.json'
			);
		await expect.poll( () => project.exists( 'build/blocks-manifest.php' ) ).toBe( true );
		const before = read();

		const { code, stdout, stderr } = await runCheck( project );
		expect( stdout, stderr ).toMatch( /^Found no harm since v1\.0\.0, in [1-9]\d* samples? / );
		expect( code ).toBe( 0 );
		expect( read(), server.output() ).toEqual( before );
	} );

	test( 'fails for a committed change to save, and annotates it', async () => {
		const stored = `<!-- wp:create-block/card --><p class="wp-block-create-block-card">Card – hello from the saved content!</p><!-- /wp:create-block/card -->`;
		folder.write( { 'posts/about.html': stored } );
		project.edit( SAVE, 'hello from the saved content', '100% new' );
		commitAll( project );

		const { code, stdout, stderr } = await runCheck( project, [ '--content', '../../posts' ], {
			cwd: 'src',
			env: { GITHUB_ACTIONS: 'true', GITHUB_WORKSPACE: project.dir },
		} );
		expect( stdout, stderr ).toMatch(
			/^create-block\/card .*\n {2}In: \d+ samples?, .*about\.html\n/
		);
		expect( stdout ).toMatch( /\n {2}- .*hello from the saved content.*\n {2}\+ .*100% new/ );
		expect( stdout ).toContain( 'deprecate create-block/card --from v1.0.0\n' );
		expect( stderr ).toMatch(
			/^::error title=create-block\/card%3A invalid,file=src\/card\/block\.json::.*%0A.*100%25 new/m
		);
		// The build of the first test is kept.
		expect( stderr ).not.toContain( 'Building v1.0.0' );
		expect( code ).toBe( 1 );
	} );
} );

describe( 'a plugin with PHP of its own', () => {
	function createPlugin( parent ) {
		const project = createProject( PLUGIN, { name: 'acme', withPackage: false, parent } );
		const others = createProject( SHOP, { withPackage: false } );
		onTestFinished( () => Promise.all( [ project.remove(), others.remove() ] ) );
		commitAll( project );
		return { project, others, withShop: [ '--with', others.path( 'shop' ) ] };
	}

	test( 'has each kind of harm found, with every place, on the install around it', async () => {
		const install = openProject( scratchFolder( 'install' ) );
		onTestFinished( () => install.remove() );
		clone( await provideWordPress(), install.dir, /^\.ht/ );
		install.write( { 'wp-config.php': "<?php die( 'The real config' );" } );
		const database = readFolder( install.path( 'wp-content/database' ) );

		const { project, others, withShop } = createPlugin( install.path( 'wp-content/plugins' ) );
		const posts = Array.from( { length: 12 }, ( _, index ) => `posts/${ index }.html` );
		others.write(
			Object.fromEntries(
				posts.map( ( it ) => [ it, '<!-- wp:acme/list {"heading":"Hi"} /-->' ] )
			)
		);
		harmBlocks( project );
		project.edit( 'editor.js', /$/, "register( 'gone', {}, 'studio' );" );
		project.write( { 'composer.lock': '{ "packages": [] }' } );
		const before = readFolder( project.dir );

		const { code, stdout, stderr } = await runCheck( project, [
			...[ ...withShop, '--json', '--content', others.path( 'posts' ) ],
			...[ '--allow', 'acme/list:count', '--allow', 'acme/logo' ],
		] );
		expect( code, stderr ).toBe( 1 );
		const { findings, allowed, notes } = JSON.parse( stdout );
		const summarise = ( it ) => [ it.block, it.kind, it.attribute ].join( ' ' ).trim();
		expect( findings.map( summarise ) ).toEqual( [
			'acme/badge invalid',
			'acme/box lost innerBlocks',
			'acme/gone unregistered',
			'acme/late invalid',
			'acme/list lost heading',
			'acme/map crashes',
		] );
		expect( findings[ 2 ].successor ).toBe( 'studio/gone' );
		expect( allowed.map( summarise ) ).toEqual( [ 'acme/list lost count' ] );
		expect( findings[ 4 ].places.map( ( it ) => path.basename( it ) ).sort() ).toEqual(
			posts.map( ( it ) => path.basename( it ) ).sort()
		);
		expect( notes ).toEqual( [
			expect.stringContaining( 'HEAD has another composer.lock' ),
			expect.stringContaining( '--allow acme/logo matches no finding' ),
		] );
		expect( readFolder( project.dir ) ).toEqual( before );
		expect( readFolder( install.path( 'wp-content/database' ) ) ).toEqual( database );
	} );

	test( 'cannot be checked if its PHP dies', async () => {
		const { project, withShop } = createPlugin();
		fs.rmSync( project.path( 'vendor' ), { recursive: true } );
		const { code, stderr } = await runCheck( project, withShop );
		expect( lastLine( stderr ) ).toMatch(
			/^PHP failed in HEAD: .*vendor\/autoload\.php.* composer install/
		);
		expect( code ).toBe( 2 );
	} );

	test( 'cannot be checked if it registers no block', async () => {
		const { project, withShop } = createPlugin();
		project.edit( 'editor.js', /^/, 'shop.start();\n' );
		commitAll( project );
		const { code, stderr } = await runCheck( project, withShop );
		expect( lastLine( stderr ) ).toContain(
			'HEAD registers no block in the editor (ReferenceError: shop is not defined).'
		);
		expect( code ).toBe( 2 );
	} );

	everything( 'cannot be checked without the plugin that it needs', async () => {
		const { code, stderr } = await runCheck( createPlugin().project );
		expect( lastLine( stderr ) ).toMatch( /^WordPress did not activate acme.*shop.*--with/ );
		expect( code ).toBe( 2 );
	} );

	everything( 'cannot be checked if the new version dies in the editor alone', async () => {
		const { project, withShop } = createPlugin();
		project.edit( 'acme.php', 'shop_name()', 'shop_title()' );
		const { code, stderr } = await runCheck( project, withShop );
		expect( lastLine( stderr ) ).toMatch(
			/^PHP failed in the working tree: .*shop_title\(\) in acme.*\/acme\.php:\d+/
		);
		expect( code ).toBe( 2 );
	} );

	everything( 'is checked on the oldest WordPress', async () => {
		const { project, withShop } = createPlugin();
		harmBlocks( project );
		const oldest = [ '--wordpress', await provideWordPress( 'oldest' ) ];
		const { code, stdout, stderr } = await runCheck( project, [ ...withShop, ...oldest ] );
		expect( lastLine( stdout ), stderr ).toMatch( /^7 findings since HEAD/ );
		expect( code ).toBe( 1 );
	} );
} );

everything( "a child theme's blocks are checked, with the parent beside it", async () => {
	const themes = createProject(
		{
			'parent/style.css': '/* Theme Name: Parent */',
			'parent/index.php': '',
			'parent/functions.php': "<?php function parent_script() { return 'editor.js'; }",
			'child/style.css': '/*\nTheme Name: Child\nTemplate: parent\n*/',
			'child/functions.php': `<?php add_action( 'enqueue_block_editor_assets', fn() =>
				wp_enqueue_script( 'child', get_theme_file_uri( parent_script() ), array( 'wp-blocks' ) ) );`,
			'child/editor.js': `wp.blocks.registerBlockType( 'child/note', {
				title: 'Note', edit: () => null, save: () => wp.element.createElement( 'b' ) } );`,
			'child/patterns/notes.php':
				'<?php /*\nTitle: Notes\nSlug: child/notes\n*/ ?><!-- wp:child/note --><b class="wp-block-child-note"></b><!-- /wp:child/note -->',
		},
		{ withPackage: false }
	);
	onTestFinished( () => themes.remove() );
	commitAll( themes );
	themes.edit( 'child/editor.js', "'b'", "'i'" );
	const { code, stdout, stderr } = await runCheck( themes, [], { cwd: 'child' } );
	expect( stdout, stderr ).toMatch( /^child\/note .*\n {2}In: .*notes/i );
	expect( code ).toBe( 1 );
} );
