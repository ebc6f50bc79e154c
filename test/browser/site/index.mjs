// The site, updated in place: one theme, dev server and site for each file's scenarios.
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { launchBrowser } from '../../support/index.mjs';
import { startTheme } from './project.mjs';
import SCENARIOS from './scenarios.mjs';

const { EVERYTHING, PHP_BINARY, SCENARIOS: CHOSEN } = process.env;

/**
 * @param {Object}   bundler
 * @param {Object}   [options]
 * @param {string[]} [options.only]    The ids of the scenarios that run unless `EVERYTHING` is set.
 * @param {string}   [options.version] Of WordPress.
 */
export function siteScenarios( bundler, { only, version } = {} ) {
	const world = {
		/**
		 * Saves the files, and then opens the page. The dev server may hold back a file that is saved
		 * often, and the page must not hear of these saves in the middle of a scenario.
		 */
		async open( files ) {
			const { tab, project, server, url } = world;
			await tab.visit( 'about:blank' );
			const changed = Object.entries( { 'hooks.php': '<?php', ...files } ).filter(
				( [ file, text ] ) => project.read( file ) !== text
			);
			const from = server.output().length;
			project.write( Object.fromEntries( changed ) );
			for ( const [ file ] of changed ) {
				await server.waitFor( new RegExp( `${ file } is a change of` ), { from } );
			}
			// No page was open to clear PHP's opcache of these.
			await world.site.clearOpcache?.();
			await tab.visit( url );
			await tab.untilFollowing();
			tab.lines.length = 0;
		},
	};

	beforeAll( async () => {
		world.browser = await launchBrowser();
		const env = { DEBUG: 'wp-block-refresh' };
		Object.assign( world, await startTheme( world.browser, bundler, { version, env } ) );
	} );

	afterEach( ( { task } ) => {
		if ( task.result.state === 'fail' ) {
			const texts = [
				...world.tab.logged( /./ ).slice( -10 ),
				world.server.output().slice( -600 ),
			];
			console.log( texts.map( ( text ) => text.slice( 0, 600 ) ).join( '\n' ) );
		}
		expect( world.tab.lines.filter( ( { type } ) => type === 'pageerror' ) ).toEqual( [] );
	} );

	afterAll( async () => {
		await world.stop?.();
		await world.browser?.close();
	} );

	const ids = CHOSEN ? CHOSEN.split( ',' ) : ! EVERYTHING && only;
	for ( const { id, title, run, nativePhp, current, isLong } of SCENARIOS ) {
		if ( ( nativePhp && PHP_BINARY === 'wasm' ) || ( current && version === 'oldest' ) ) {
			continue;
		}
		if ( isLong && ! EVERYTHING && ! CHOSEN ) {
			continue;
		}
		if ( ! ids || ids.includes( id ) || CHOSEN === 'all' ) {
			test( `${ id }: ${ title }`, () => run( world, world.tab.page ) );
		}
	}
	return world;
}
