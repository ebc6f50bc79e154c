// `npm test`. Arguments go to vitest: `npm test -- unit/transform`, `npm test -- preset.test -t styles`.
import { spawnSync } from 'node:child_process';
import { setUp, step } from './setup.mjs';

await setUp();
const { tools } = await import( '../test/support/folders.mjs' );
const { toolCommand } = await import( '../test/support/project.mjs' );

const args = process.argv.slice( 2 ).filter( ( arg ) => arg !== '--firefox' );
if ( process.argv.includes( '--firefox' ) ) {
	process.env.TEST_BROWSER = 'firefox';
	// With no files named, the core scenarios.
	if ( args.length === 0 ) {
		args.push( 'blocks-vite', 'safety/start' );
	}
}
// Tests fetch these when they need them. For a whole run, no test's time should go on it.
if ( args.length === 0 ) {
	const { provideBrowser } = await import( '../test/support/browser.mjs' );
	const { provideWordPress } = await import( '../test/support/wordpress/site.mjs' );
	step( 'Providing WordPress and a browser' );
	await Promise.all( [
		provideWordPress( 'current' ),
		provideWordPress( 'oldest' ),
		provideBrowser(),
	] ).catch( ( error ) => {
		console.error( error.message );
		process.exit( 1 );
	} );
}

const [ node, ...vitest ] = toolCommand( 'vitest', 'run', ...args );
process.exitCode = spawnSync( node, vitest, { cwd: tools, stdio: 'inherit' } ).status ?? 1;
