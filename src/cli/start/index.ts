import { spawn } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { NeedsWebpack } from '../../rspack/load';
import { UserError } from '../../shared/user-error';
import { flagValues, webpackCommand } from '../../wp-scripts';
import { startOnRspack } from './on-rspack';
import { startOnWebpack } from './on-webpack';
import { printNote } from './terminal';

export const START_HELP = `Usage: wp-block-refresh start [entry files] [options]

Runs the wp-scripts project in the current folder with hot reloading, in place of
"wp-scripts start --hot". It reads the project's webpack.config.js and changes no source file.

Options:
  --bundler <name>        rspack or webpack. By default Rspack, if the project can run on it
  --port <number>         The dev server's port. By default 8887, or a free one
  --host <name>           The address that it listens on. By default localhost
  --allowed-hosts <name>  Another host name by which pages reach it
  --config <file>         The webpack config. Also --config-name and --env
  --output-path <folder>  Where the build goes. By default build
  --devtool <kind>        The kind of source map
  --watch-options-poll <ms>  Look for changes at this interval, for folders that send no events
  -h, --help              Print this help

The options of the project's own wp-scripts work as they do there:
  --source-path <folder>, --webpack-src-dir, --webpack-copy-php, --webpack-no-externals,
  --experimental-modules, --blocks-manifest

Any other option of webpack's CLI works too, and picks webpack.`;

/** Takes `--bundler` out of the arguments, which wp-scripts gets. */
function readBundler( all: string[] ): [ string | undefined, string[] ] {
	const index = all.findIndex( ( argument ) => /^--bundler(=|$)/.test( argument ) );
	if ( index === -1 ) {
		return [ undefined, all ];
	}
	const args = [ ...all ];
	const bundler = args.splice( index, 1 )[ 0 ].split( '=' )[ 1 ] ?? args.splice( index, 1 )[ 0 ];
	if ( bundler !== 'rspack' && bundler !== 'webpack' ) {
		throw new UserError( '--bundler takes "rspack" or "webpack".' );
	}
	return [ bundler, args ];
}

export async function start( all: string[] ): Promise< number | void > {
	const [ bundler, args ] = readBundler( all );
	if (
		[ process.env.NODE_ENV, ...flagValues( '--mode', '--node-env' ) ].includes( 'production' )
	) {
		throw new UserError(
			'start is for development, and NODE_ENV or --mode says "production". ' +
				'Remove that, or run wp-scripts build.'
		);
	}
	const environment = { ...process.env };
	const command = webpackCommand( args, process.cwd() );
	// As a config sees them under wp-scripts.
	process.argv = [ process.execPath, command.program, 'serve', ...command.args ];

	if ( bundler === 'webpack' ) {
		return startOnWebpack( command );
	}
	try {
		await startOnRspack( { isForced: bundler === 'rspack' } );
	} catch ( error ) {
		if ( ! ( error instanceof NeedsWebpack ) ) {
			throw error;
		}
		if ( bundler ) {
			throw new UserError(
				`Cannot run on Rspack, because ${ error.message }. Leave out --bundler.`
			);
		}
		printNote( `Using webpack, because ${ error.message }.` );
		return restart( [ ...args, '--bundler', 'webpack' ], environment );
	}
}

/** This process has taken Rspack for webpack, so webpack needs a new one. */
async function restart( args: string[], env: NodeJS.ProcessEnv ): Promise< number > {
	const program = path.join( __dirname, '..', 'index.js' );
	const child = spawn( process.execPath, [ ...process.execArgv, program, 'start', ...args ], {
		env,
		// By the channel's closing, the child learns that this process was killed.
		stdio: [ 'inherit', 'inherit', 'inherit', 'ipc' ],
	} );
	// Ctrl-C reaches the child too, and a second signal would cut its clean-up short.
	process.on( 'SIGINT', () => child.connected && child.disconnect() );
	process.on( 'SIGTERM', () => child.connected && child.disconnect() );
	const [ code ] = await once( child, 'exit' );
	return code ?? 1;
}
