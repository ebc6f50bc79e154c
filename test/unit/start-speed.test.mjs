// What `start` leaves undone after a save, whatever the config is, and what it says where it cannot.
import fs from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { bump, plainBlock } from '../browser/webpack/projects.mjs';
import { eventually } from '../support/eventually.mjs';
import { createProject, startCommand } from '../support/index.mjs';

const BASE = `const base = require( '@wordpress/scripts/config/webpack.config' );`;

function create( config, files ) {
	const project = createProject( {
		...plainBlock( 'card' ),
		'webpack.config.js': `${ BASE }\n${ config }`,
		...files,
	} );
	onTestFinished( () => project.remove() );
	return project;
}

const serve = ( project, ...args ) =>
	project.startDevServer( {
		command: ( port ) => startCommand( project, ...args, `--port=${ port }` ),
		ready: /with the config of wp-scripts/,
		env: { DEBUG: 'wp-block-refresh' },
	} );

/** A watcher may report an earlier save's folder once more, so the next build need not be for this file. */
const BUILD_OF_CARD = /builds again for .*card.index\.js[^]*?:pages (.*)\n/;

/** Saves the card, and resolves to what its build has said of an early update. */
async function saveCard(
	project,
	server,
	save = () => bump( project, 'src/card/index.js', 'card ' )
) {
	const from = server.output().length;
	save();
	await server.waitFor( BUILD_OF_CARD, { from } );
	await server.waitFor( /\] Built .*src\/card\/index\.js/, { from } );
	return server.output().slice( from ).match( BUILD_OF_CARD )[ 1 ];
}

const SEVERAL = `
	const { resolve } = require( 'path' );
	const { cpSync } = require( 'fs' );
	const other = ( name, rest ) => ( {
		...base,
		entry: { index: './src/' + name + '.js' },
		output: { ...base.output, path: resolve( 'build', name ) },
		devServer: undefined,
		...rest,
	} );
	const copy = ( { hooks } ) =>
		hooks.afterEmit.tap( 'Copy', () => cpSync( 'src/views', 'build/copies', { recursive: true } ) );
	// Under this name it is a plugin that is known, and known to copy nothing.
	class ProgressPlugin {
		apply = ( { hooks } ) => hooks.watchRun.tap( 'Count', () => console.log( 'Built admin.' ) );
	}
	module.exports = [
		{ ...base, output: { ...base.output, path: resolve( 'build/blocks' ) }, plugins: [ ...base.plugins, copy ] },
		other( 'admin', { plugins: [ ...base.plugins, new ProgressPlugin() ] } ),
		other( 'classes', { module: { rules: [ { test: /classes\\.js$/, loader: resolve( 'scanner.js' ) } ] } } ),
	];`;

/** As Tailwind 3 does, it reads other files of the source folder, and depends only on the folder. */
const SCANNER = `module.exports = function () {
	this.addContextDependency( require( 'path' ).resolve( 'src' ) );
	return 'window.seen = ' + JSON.stringify( require( 'fs' ).readFileSync( 'src/card/index.js', 'utf8' ) );
};`;

test.each( [ 'rspack', 'webpack' ] )(
	'on %s, a save builds only the configs that need it, and a copy with the same bytes is no save',
	async ( bundler ) => {
		const project = create( SEVERAL, {
			'src/admin.js': 'window.admin = 1;',
			'src/classes.js': '',
			'scanner.js': SCANNER,
			'src/views/card.twig': 'One',
			'build/copies/card.twig': 'One',
		} );
		const server = await serve( project, `--bundler=${ bundler }` );
		await saveCard( project, server );

		function saveByRenaming() {
			const text = project.read( 'src/card/index.js' ).replace( /card \d/, 'card 9' );
			project.write( { 'src/card/index.js.tmp': text } );
			fs.renameSync(
				project.path( 'src/card/index.js.tmp' ),
				project.path( 'src/card/index.js' )
			);
		}
		const from = server.output().length;
		await saveCard( project, server );
		await saveCard( project, server, saveByRenaming );
		await eventually( () => project.read( 'build/classes/index.js' ) ).toContain( 'card 9' );

		// The config for `admin` uses none of that, but copies the files of every block.
		const buildsOfAdmin = () =>
			server
				.output()
				.slice( from )
				.match( /Built admin\./g ) ?? [];
		expect( buildsOfAdmin() ).toEqual( [] );
		project.write( plainBlock( 'new' ) );
		await eventually( () => project.exists( 'build/admin/new/block.json' ) ).toBe( true );
		await eventually( () => project.exists( 'build/blocks/new/index.js' ) ).toBe( true );
		await eventually( buildsOfAdmin ).not.toEqual( [] );
		expect( server.output() ).toMatch( /copies.card\.twig has the content that it had/ );
		expect( server.output() ).not.toContain( 'Saved build/copies' );

		// No build takes this file in, but the plugin counts on one.
		project.write( { 'src/views/card.twig': 'Two' } );
		await eventually( () => project.read( 'build/copies/card.twig' ) ).toBe( 'Two' );
	}
);

test( 'an edit is plain under `require.context`, beside a linked folder, and with an entry function of any kind', async () => {
	const project = create(
		`const { readdirSync } = require( 'fs' );
		module.exports = { ...base, entry: () => ( {
			...base.entry(),
			...Object.fromEntries( readdirSync( 'pages' ).map( ( it ) => [ it.slice( 0, -3 ), [ './pages/' + it ] ] ) ),
		} ) };`,
		{
			'pages/one.js': `require.context( '../src/card', true, /index\\.js$/ );`,
			'shared/note.txt': '',
		}
	);
	fs.symlinkSync( project.path( 'shared' ), project.path( 'src/shared' ), 'junction' );
	const server = await serve( project );
	await saveCard( project, server );

	project.write( { 'pages/two.js': 'window.two = 1;' } );
	// Only the build of a plain edit looks for a hot update, and then for a page to send it to.
	expect( await saveCard( project, server ) ).toMatch( /^No page runs|has no hot update/ );
	await eventually( () => project.exists( 'build/two.js' ) ).toBe( true );
	expect( server.output() ).not.toMatch( /Each save|Builds take longer/ );
} );

test( 'each setting that slows saves down gets one line, with its remedy', async () => {
	const project = create(
		`class ZipPlugin { apply() {} }
		const slow = { ...base, cache: false, watchOptions: { aggregateTimeout: 300 }, plugins: [ ...base.plugins, new ZipPlugin() ] };
		module.exports = [
			slow,
			{ ...slow, devServer: undefined, output: { path: __dirname + '/other' } },
		];`,
		{ 'src/node_modules/a/index.js': '' }
	);
	const server = await serve( project, '--bundler=webpack' );
	expect(
		server
			.output()
			.match( /(?<=\] )(Each save|Builds take).*/g )
			.sort()
	).toEqual( [
		expect.stringMatching(
			/^Builds take longer, because the config has ZipPlugin, .* 'production'\.$/
		),
		expect.stringMatching( /^Each save builds every module, .*cache: false\. Remove/ ),
		expect.stringMatching( /^Each save searches .*node_modules folder\. Keep/ ),
		expect.stringMatching( /^Each save waits 300 ms, .*aggregateTimeout\. Remove/ ),
	] );
} );

test.each( [
	[ 'rspack', 'resolve: { ...base.resolve, plugins: [ { apply() {} } ] }' ],
	[ 'webpack', '' ],
] )( 'on %s, the plugins that this package adds slow nothing down', async ( bundler, settings ) => {
	const project = create( `module.exports = { ...base, ${ settings } };` );
	const server = await serve( project, `--bundler=${ bundler }` );
	expect( server.output() ).not.toMatch( /Each save|Builds take longer/ );
} );
