// Three blocks share modules that lead to an image. Production spells its URL differently for each block.
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { eventually } from '../../support/eventually.mjs';
import {
	BLOCKS_PLUGIN,
	createProject,
	launchBrowser,
	openTab,
	wpScripts,
} from '../../support/index.mjs';
import { BUNDLERS } from '../webpack/hot.mjs';
import { readPage, siteFor } from './observe.mjs';
import { BASE, block } from './projects.mjs';

const NAMES = [ 'first', 'second', 'third' ];

const entry = ( name ) => `import { registerBlockType } from '@wordpress/blocks';
	import { logo, icons, pick, counter } from '../shared'; import { Logo } from '../shared/logo';
	import { Caption } from '../shared/caption'; import { note } from '../shared/note';
	import { later } from '../shared/on-demand'; import '../shared/filter';
	let late;
	( window.pending ??= [] ).push( later().then( ( it ) => ( late = it.default ) ) );
	registerBlockType( 'acme/${ name }', {
		apiVersion: 3,
		title: '${ name }',
		attributes: { url: { type: 'string', default: logo } },
		save: ( { attributes } ) => (
			<p>{ attributes.url } { icons.one } { pick( 'two' ) } { late } <Logo /> <Caption /> { note } { counter }</p>
		),
	} );`;

const FILES = {
	'plugin.php': BLOCKS_PLUGIN,
	'webpack.config.js': `const { withBlockRefresh } = require( 'wp-block-refresh/webpack' );
		module.exports = withBlockRefresh( { ...${ BASE }, devtool: 'DEVTOOL' } );`,
	...Object.fromEntries(
		NAMES.flatMap( ( name ) => [
			[ `src/${ name }/block.json`, block( name ) ],
			[ `src/${ name }/index.js`, entry( name ) ],
		] )
	),
	'src/shared/index.js': `export { default as logo } from './logo.png'; export * from './icons';
		export * from './pick'; export * from './counter';`,
	'src/shared/icons.js': `import one from './many/one.png'; export const icons = { one };`,
	'src/shared/pick.js': 'export const pick = ( name ) => require( `./many/${ name }.png` );',
	'src/shared/counter.js': `window.runs = ( window.runs ?? 0 ) + 1; export const counter = 'Counted';`,
	'src/shared/logo.js': `import url from './logo.png'; export const Logo = () => <img src={ url } alt="Before" />;`,
	'src/shared/caption.js': `export const Caption = () => <b>Plain</b>;`,
	'src/shared/note.js': `export const note = 'Plain';`,
	'src/shared/filter.js': `import { addFilter } from '@wordpress/hooks'; import url from './logo.png';
		addFilter( 'urls', 'acme/urls', ( text ) => text + ' Before ' + url );`,
	'src/shared/on-demand.js': `export const later = () => import( './later' );`,
	'src/shared/later.js': `export { default } from './later.png';`,
	...Object.fromEntries(
		[ 'logo', 'later', 'new', 'many/one', 'many/two' ].map( ( it ) => [
			`src/shared/${ it }.png`,
			it,
		] )
	),
};

const EDITS = [
	// A component that has an image, which runs again without its importers.
	{ 'src/shared/logo.js': FILES[ 'src/shared/logo.js' ].replace( 'Before', 'After' ) },
	{
		'src/shared/icons.js': FILES[ 'src/shared/icons.js' ].replace( 'many/one', 'new' ),
		'src/shared/filter.js': FILES[ 'src/shared/filter.js' ].replace( 'Before', 'After' ),
	},
	// These two gain their first image, having run once for all blocks until now.
	{
		'src/shared/caption.js': `import url from './new.png'; export const Caption = () => <b>{ url }</b>;`,
	},
	{ 'src/shared/note.js': `export { default as note } from './many/two.png';` },
	{
		'src/shared/caption.js': `import url from './logo.png'; export const Caption = () => <i>{ url }</i>;`,
	},
	{ 'src/shared/logo.png': 'Another picture' },
];

let browser, project, site, tab;
/** What the production build gives after all the edits. */
let production;
const read = () => tab.page.evaluate( readPage );
const foldersIn = ( markup ) => markup.match( /(?<=build\/)[\w-]+(?=\/\.\.)/g );

beforeAll( async () => {
	project = createProject( Object.assign( {}, FILES, ...EDITS ) );
	project.edit( 'webpack.config.js', `'DEVTOOL'`, 'false' );
	[ browser, site ] = await Promise.all( [
		launchBrowser(),
		siteFor( project ),
		project.run( wpScripts( 'build' ) ),
	] );
	tab = await openTab( browser );
	await tab.visit( site.url );
	production = await read();
} );

afterAll( async () => {
	await browser?.close();
	await site?.stop();
	await project?.remove();
} );

describe.each( BUNDLERS )( '%s', ( _, start ) => {
	test.for( [ 'source-map', ...( process.env.EVERYTHING ? [ 'eval' ] : [] ) ] )(
		'with %s, each block saves the URLs that it saves in production, at load and after hot updates',
		async ( devtool, { onTestFinished } ) => {
			await tab.visit( 'about:blank' );
			project.write( { ...FILES, build: null } );
			project.edit( 'webpack.config.js', 'DEVTOOL', devtool );
			const server = await start( project );
			onTestFinished( () => server.stop() );
			await tab.visit( site.url );
			await tab.untilFollowing();
			for ( const name of NAMES ) {
				expect( foldersIn( ( await read() ).saved[ `acme/${ name }` ] ) ).toEqual(
					Array( 5 ).fill( name )
				);
			}

			for ( const files of EDITS ) {
				const before = await read();
				project.write( files );
				for ( const name of NAMES ) {
					const markup = async () => ( await read() ).saved[ `acme/${ name }` ];
					await eventually( markup ).not.toBe( before.saved[ `acme/${ name }` ] );
					expect( new Set( foldersIn( await markup() ) ) ).toEqual( new Set( [ name ] ) );
				}
			}
			await eventually( read ).toEqual( production );
			expect( foldersIn( production.filters.urls ) ).toEqual( NAMES );
			expect( tab.reloads() ).toBe( 0 );
			// A module that leads to no image still runs once.
			expect( await tab.page.evaluate( () => window.runs ) ).toBe( 1 );
			expect( tab.lines.filter( ( { type } ) => type === 'pageerror' ) ).toEqual( [] );
		}
	);
} );
