// Which test files each command runs, and in which order. A file that is not named here is in the
// slow tier if it is under browser/, and in the quick tier otherwise.
import fs from 'node:fs';
import path from 'node:path';
import { tools } from './support/folders.mjs';

/** The files whose tier is not that of their folder. */
const EXCEPTIONS = {
	// One real pass through `start`, WordPress and the browser.
	'browser/set-ups/start': 'quick',
	// These start a bundler, another Babel or one of our commands in a process of its own.
	'unit/check': 'slow',
	'unit/init': 'slow',
	'unit/lock-files': 'slow',
	'unit/rspack-example': 'slow',
	'unit/start': 'slow',
	'unit/start-faults': 'slow',
	'unit/start-running': 'slow',
	'unit/start-speed': 'slow',
	'unit/theme-build': 'slow',
	'unit/transform/babel-preset': 'slow',
	'unit/transform/babel': 'slow',
	'unit/vite-build': 'slow',
	'unit/webpack': 'slow',
	// It waits for real file events, and for the lack of them.
	'unit/watcher': 'slow',
	// It runs git, and the scripts of a whole WordPress.
	'runtime/deprecate-real-blocks': 'slow',
	// It opens four editors for a few blocks, and takes minutes for all of them.
	'browser/check/library': 'extra',
	// It builds each kind of config three times on an old wp-scripts. `--toolchains` runs it.
	'browser/toolchains/config-shapes': 'extra',
	// It builds a project again and again, for what the tests of each command cover apart.
	'browser/migrate/release': 'extra',
	// Each of these repeats a list of scenarios that CI runs with another set-up or WordPress.
	'browser/set-ups/preset': 'extra',
	'browser/set-ups/preset-site-editor': 'extra',
	'browser/set-ups/swc-loader': 'extra',
	'browser/set-ups/webpack-blocks': 'extra',
	'browser/site/oldest': 'extra',
	'browser/theme/vite': 'extra',
	'browser/whole-project/demo': 'extra',
	'browser/safety/vite': 'extra',
	'browser/safety/webpack': 'extra',
	'browser/whole-project/webpack': 'extra',
};

/** These start first, in this order, so that no worker is left alone with a long file at the end. */
const LONGEST = [
	'browser/toolchains/readme-steps',
	'browser/toolchains/config-shapes',
	'browser/whole-project/start',
	'browser/safety/start',
	'browser/nothing-lost/model',
	'browser/check/command',
	'browser/migrate/migrate',
	'browser/installs',
	'browser/webpack-sites',
	'browser/parity/builds',
	'browser/init',
	'browser/set-ups/start',
];

const TEST_FILE = /\.test\.[cm]?[jt]sx?$/;
const HOLDS_NO_TESTS = /^(\..*|node_modules|__fixtures__)$/;

/** Every test file, in whichever folder, as a path from this one with forward slashes. */
export const findTestFiles = ( folder = '.' ) =>
	fs.readdirSync( path.join( tools, folder ), { withFileTypes: true } ).flatMap( ( entry ) => {
		const file = path.posix.join( folder, entry.name );
		if ( entry.isDirectory() ) {
			return HOLDS_NO_TESTS.test( entry.name ) ? [] : findTestFiles( file );
		}
		return TEST_FILE.test( file ) ? [ file ] : [];
	} );

const nameOf = ( file ) =>
	path
		.relative( tools, path.resolve( tools, file ) )
		.replaceAll( path.sep, '/' )
		.replace( TEST_FILE, '' );

/**
 * `npm test` runs the `quick` tier, `--slow` the `slow` one, and only `--everything` the `extra` one.
 * The `platform` tier needs programs of its own, so only the flag of a platform runs its files.
 */
export function tierOf( file ) {
	const name = nameOf( file );
	if ( name.startsWith( 'browser/platforms/' ) ) {
		return 'platform';
	}
	return EXCEPTIONS[ name ] ?? ( name.startsWith( 'browser/' ) ? 'slow' : 'quick' );
}

/** Files with a lower rank start earlier. Browser tests take longest, and unit tests least. */
export function rankOf( file ) {
	const name = nameOf( file );
	const order = [ ...LONGEST, 'browser', 'runtime' ];
	const rank = order.findIndex( ( it ) => it === name || name.startsWith( `${ it }/` ) );
	return rank === -1 ? order.length : rank;
}
