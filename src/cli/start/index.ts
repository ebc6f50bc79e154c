import { readFlags } from '../../project/flags';
import { UserError } from '../../shared/user-error';
import { DevServerHandle } from './handle';
import { isForProduction } from './own-script';

export const START_HELP = `Usage: wp-block-refresh start [entry files] [options]

Runs the wp-scripts project in the current folder with hot reloading, in place of
"wp-scripts start --hot". It reads the project's webpack.config.js and changes no source file.
With no entry files or build options, it takes those of the project's "wp-scripts start" script.
A theme or a plugin with no build needs no wp-scripts, only the line that "init" adds.

Options:
  --watch <path>          Watch a folder outside the project too, such as a parent theme
  --watch '!<path>'       Ignore a file or folder that the site writes, such as a cache
  --json                  Print each status of each save as a line of JSON, and all else to stderr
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

export function start( args: string[] ): Promise< number > {
	const { bundler = 'rspack' } = readFlags( args );
	if ( bundler !== 'rspack' && bundler !== 'webpack' ) {
		throw new UserError( '--bundler takes "rspack" or "webpack".' );
	}
	if ( isForProduction( { args, env: process.env } ) ) {
		throw new UserError(
			'start is for development, and NODE_ENV or --mode says "production". ' +
				'Remove that, or run wp-scripts build.'
		);
	}
	const handle = new DevServerHandle( process.cwd(), args );
	for ( const signal of [ 'SIGINT', 'SIGTERM', 'SIGHUP' ] ) {
		process.on( signal, () => void handle.stop() );
	}
	return handle.ended;
}
