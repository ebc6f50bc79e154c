// The editor pages of `check`, without its builds: one site, whose plugin loads the script that a page names.
import { createRequire } from 'node:module';
import path from 'node:path';
import { readFileSync } from 'node:fs';
import { launchBrowser, openTab } from './browser.mjs';
import { root } from './folders.mjs';
import { createProject, startSite } from './index.mjs';

const { makeSamples, startCoverage } = createRequire( import.meta.url )(
	path.join( root, 'dist/src/cli/check/samples.js' )
);

const PLUGIN = `<?php
/**
 * Plugin Name: Versions
 */
add_action( 'enqueue_block_editor_assets', function () {
	$url = plugins_url( sanitize_key( $_GET['version'] ) . '.js', __FILE__ );
	wp_enqueue_script( 'version', $url, array( 'wp-block-library' ), null, true );
} );
`;

export async function startCheckPages( options ) {
	const plugin = createProject( { 'plugin.php': PLUGIN }, { withPackage: false } );
	const [ site, browser ] = await Promise.all( [
		startSite( { plugins: [ plugin.dir ], constants: { SCRIPT_DEBUG: false }, ...options } ),
		launchBrowser(),
	] );
	const projectUrl = `${ site.url }/wp-content/plugins/${ path.basename( plugin.dir ) }/`;
	const bundle = readFileSync( path.join( root, 'dist/runtime/check.js' ), 'utf8' );
	let count = 0;

	/** Opens an editor with this script. Only an old version can make samples. */
	async function open( script, { isOld = false } = {} ) {
		const version = `v${ count++ }`;
		plugin.write( { [ `${ version }.js` ]: script } );
		const { page, ...tab } = await openTab( browser );
		await page.addInitScript( `if ( window === top ) { ${ bundle } }` );
		const coverage = isOld && ( await startCoverage( page ) );
		await page.goto( `${ site.url }/wp-admin/post-new.php?version=${ version }` );
		const call = ( method, ...args ) =>
			page.evaluate( ( it ) => window.blockRefreshCheck[ it.method ]( ...it.args ), {
				method,
				args,
			} );
		const types = await call( 'ready', projectUrl );
		const own = types.filter( ( it ) => it.isOwn ).map( ( it ) => it.name );
		return {
			...tab,
			page,
			call,
			own,
			makeSamples: ( blocks = own ) => makeSamples( page, coverage, { blocks, projectUrl } ),
		};
	}

	return {
		site,
		open,
		async stop() {
			await Promise.all( [ browser.close(), site.stop() ] );
			await plugin.remove();
		},
	};
}
