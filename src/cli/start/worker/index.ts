// The process in which `start` runs the bundler and its dev server.
import { readFlags } from '../../../project/flags';
import { NeedsWebpack } from '../../../rspack/load';
import { UserError } from '../../../shared/user-error';
import { presentCommandLine, webpackCommand } from '../../../wp-scripts';
import type { Assignment } from '../messages';
import { fail, stop, tellParent } from './lifecycle';

async function work( assignment: Assignment ): Promise< void > {
	const { root, args, bundler, isForced } = assignment;
	const webpack = webpackCommand( args, root );
	// A config that looks at the command line sees what it sees under `wp-scripts start --hot`.
	const commandLine = { program: webpack.program, args: [ 'serve', ...webpack.args ] };
	presentCommandLine( commandLine );
	const flags = readFlags( webpack.args );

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
		await tellParent( { type: 'needs-webpack', cause: error.message } );
	}
}

// Ctrl-C reaches this process as well as its parent. The channel closes however the parent ends.
for ( const event of [ 'SIGINT', 'SIGTERM', 'SIGHUP', 'disconnect' ] ) {
	process.on( event, stop );
}
process.once( 'message', ( assignment: Assignment ) => work( assignment ).catch( fail ) );
