// The process in which `start` runs the dev server, and the bundler if the project has a build.
import { readFlags, withoutFlags } from '../../../project/flags';
import { NeedsWebpack } from '../../../bundlers/rspack/load';
import { UserError } from '../../../shared/user-error';
import { presentCommandLine, webpackCommand } from '../../../project/wp-scripts';
import type { Assignment } from '../messages';
import { hasNoBuild } from '../no-build';
import { fail, leaveToWebpack, stop } from './lifecycle';

async function work( assignment: Assignment ): Promise< void > {
	const { root, args, bundler, isForced } = assignment;
	const given = readFlags( args );
	if ( ! isForced && hasNoBuild( root, given ) ) {
		const { startWithoutBundler } = await import( './without-bundler.js' );
		return startWithoutBundler( assignment, given );
	}
	// webpack's CLI has a `--watch` of its own, and would take the path for an entry.
	const webpack = webpackCommand( withoutFlags( args, 'watch' ), root );
	// A config that looks at the command line sees what it sees under `wp-scripts start --hot`.
	const commandLine = { program: webpack.program, args: [ 'serve', ...webpack.args ] };
	presentCommandLine( commandLine );
	const flags = { ...readFlags( webpack.args ), watch: given.watch };

	if ( bundler === 'webpack' ) {
		const { startOnWebpack } = await import( './on-webpack.js' );
		return startOnWebpack( assignment, flags, commandLine );
	}
	try {
		const { startOnRspack } = await import( './on-rspack.js' );
		await startOnRspack( assignment, flags );
	} catch ( error ) {
		if ( ! ( error instanceof NeedsWebpack ) ) {
			throw error;
		}
		if ( isForced ) {
			throw new UserError(
				`Cannot run on Rspack, because ${ error.message }. Leave out --bundler.`
			);
		}
		await leaveToWebpack( error.message );
	}
}

// Ctrl-C reaches this process as well as its parent. The channel closes however the parent ends.
for ( const event of [ 'SIGINT', 'SIGTERM', 'SIGHUP', 'disconnect' ] ) {
	process.on( event, stop );
}
process.once( 'message', ( assignment: Assignment ) => work( assignment ).catch( fail ) );
