// Follows the README on real projects, then saves each source file in turn with an editor and the
// front end open. Each save must be hot, or reload a page that says why. A patched front end is hot.
import path from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { buildAnew } from '../browser/toolchains/builds.mjs';
import { readFolder } from '../support/folders.mjs';
import { launchBrowser, openPostEditor, openTab, PATIENCE, startSite } from '../support/index.mjs';
import { installTarball, runInit } from '../support/toolchains.mjs';
import { kindOf } from './edits.mjs';
import { GENERATED } from './generated.mjs';
import { LIBRARY } from './library.mjs';

const CAUSE = /\[block-refresh\] Reloaded the page/;
const isFailure = ( { type, text } ) =>
	type === 'pageerror' || ( type === 'error' && text.includes( '[block-refresh]' ) );

/** The files that make up the build, by its source maps, and the PHP. */
function sourceFiles( project ) {
	const built = Object.entries( readFolder( project.path( 'build' ) ) );
	const mapped = new Set(
		built
			.filter( ( [ file ] ) => file.endsWith( '.map' ) )
			.flatMap( ( [ , text ] ) => JSON.parse( text ).sources )
			.map( ( source ) => source.replace( /^webpack:\/\/[^/]*\/(\.\/)?|\?.*$/g, '' ) )
	);
	const own = Object.keys( readFolder( project.path( 'src' ) ) ).map(
		( file ) => `src/${ file }`
	);
	const main = `${ path.basename( project.dir ).replace( /-\w+$/, '' ) }.php`;
	return [ ...own, main, 'plugin.php' ].filter(
		( file ) =>
			project.exists( file ) &&
			( mapped.has( file ) || /(\.php|block\.json)$/.test( file ) ) &&
			kindOf( file ) &&
			new RegExp( process.env.FILES ?? '' ).test( file )
	);
}

async function until( isTrue ) {
	const deadline = Date.now() + PATIENCE;
	while ( ! ( await isTrue() ) ) {
		if ( Date.now() > deadline ) {
			return false;
		}
		await delay( 50 );
	}
	return true;
}

/** Resolves to `hot`, `reloaded` or `other`, and what the pages said. */
async function save( project, file, mark, editor, front ) {
	const { edit, find, isSilent } = kindOf( file );
	const tabs = [ editor, front ].map( ( tab ) => ( {
		tab,
		reloads: tab.reloads(),
		from: tab.lines.length,
	} ) );
	const lines = ( { tab, from } ) => tab.lines.slice( from );
	// A page gives its cause before it leaves, and again once it is back.
	const causesIn = ( it ) => lines( it ).filter( ( { text } ) => CAUSE.test( text ) );
	const causeIn = ( it ) => causesIn( it ).find( ( { reloads } ) => reloads > it.reloads )?.text;
	const reloaded = () =>
		tabs.filter( ( it ) => it.tab.reloads() > it.reloads || causesIn( it ).length );
	const hasMark = async ( { tab } ) => {
		const frames = tab.page
			.frames()
			.map( ( frame ) => frame.evaluate( find, mark ).catch( () => false ) );
		return ( await Promise.all( frames ) ).some( Boolean );
	};
	const hasSpoken = ( it ) =>
		lines( it ).some( ( { text } ) => text.startsWith( '[block-refresh]' ) );

	// Without the line that `init` adds, a page that has no script of the project is not connected.
	const hasClient = () =>
		Object.getOwnPropertySymbols( window ).some( ( key ) => window[ key ]?.site );
	if ( await front.page.evaluate( hasClient ) ) {
		await front.untilFollowing();
	}
	project.write( { [ file ]: edit( project.read( file ), mark ) } );
	const hasArrived = await until( async () => {
		// A module has run before the page decides whether its update can stay.
		const shown = await Promise.all(
			tabs.map( async ( it ) => ( isSilent || hasSpoken( it ) ) && hasMark( it ) )
		);
		return shown.includes( true ) && reloaded().every( causeIn );
	} );
	await editor.ready();
	const failure = tabs.flatMap( lines ).find( isFailure )?.text;
	const isKept = await until( async () => ( await editor.content() ).includes( 'Unsaved' ) );
	if ( ! hasArrived || failure || ! isKept ) {
		const said = tabs.flatMap( lines ).map( ( { text } ) => text.slice( 0, 300 ) );
		return [
			'other',
			failure ?? `${ isKept ? 'Nothing arrived' : 'Work was lost' }. ${ said.join( '\n' ) }`,
		];
	}
	const where = ( it ) => ( it.tab === editor ? 'editor' : 'front end' );
	const causes = reloaded().map( ( it ) => `${ where( it ) }: ${ causeIn( it ) }` );
	return [ causes.length ? 'reloaded' : 'hot', causes.join( ' ' ) ];
}

async function sweepProject( { create, blocks }, browser ) {
	const project = await create();
	let site, editor, front;
	try {
		const stock = await buildAnew( project );
		await installTarball( project );
		await runInit( project );
		const isSameBuild = isDeepStrictEqual( await buildAnew( project ), stock );
		const server = await project.startDevServer( {
			command: () => [ 'npm', 'run', 'start:hot' ],
			ready: /with the config of/,
		} );

		site = await startSite( { plugins: [ project.dir ] } );
		editor = await openPostEditor( browser, site );
		for ( const name of blocks ) {
			await editor.insertBlock( name );
		}
		await editor.dispatch( 'core/editor', 'savePost' );
		await editor.insertBlock( 'core/paragraph', { content: 'Unsaved' } );
		front = await openTab( browser );
		await front.visit( await editor.select( 'core/editor', 'getPermalink' ) );

		const counts = { hot: 0, reloaded: 0, other: 0 };
		for ( const [ index, file ] of sourceFiles( project ).entries() ) {
			const [ result, said ] = await save( project, file, `sweep${ index }`, editor, front );
			counts[ result ]++;
			if ( said ) {
				console.log( `  ${ result }: ${ file }: ${ said }` );
			}
		}
		return {
			...counts,
			isSameBuild,
			isOnRspack: /Rspack [\d.]+ and SWC/.test( server.output() ),
		};
	} finally {
		await Promise.all( [ editor?.close(), front?.close() ] );
		await site?.stop();
		await project.remove();
	}
}

/** Resolves to whether all went well. */
export async function sweep( filters ) {
	const chosen = [ ...GENERATED, LIBRARY ].filter(
		( { name } ) => ! filters.length || filters.some( ( it ) => name.includes( it ) )
	);
	const browser = await launchBrowser();
	const results = {};
	try {
		for ( const each of chosen ) {
			console.log( each.name );
			results[ each.name ] = await sweepProject( each, browser );
		}
	} finally {
		console.table( results );
		await browser.close();
	}
	return Object.values( results ).every(
		( it ) => it.hot > 0 && ! it.other && it.isSameBuild && it.isOnRspack
	);
}
