// Runs the project's own webpack CLI in this process, on the project's config made hot.
import path from 'node:path';
import { load } from '../../shared/packages';
import { webpackEngine } from '../../webpack/engine';
import { collectSites } from '../../webpack/hand-over';
import { withHotReloading } from '../../webpack-like/hot-config';
import { versionFromWpScripts } from '../../wp-scripts';
import { loadConfigs } from './configs';
import { withTerminal } from './terminal';

/** They have done their work once the configs are loaded. */
const CONFIG_FLAG = /^(-[cm]|--(config(-name)?|merge))(=|$)/;

export async function startOnWebpack( { program, args }: { program: string; args: string[] } ) {
	const root = process.cwd();
	const sites = collectSites();
	const given = await loadConfigs( root );
	const tools = `webpack ${ versionFromWpScripts( 'webpack', root ) }`;
	const configs = withTerminal( withHotReloading( given, webpackEngine, sites ), tools );

	const file = path.join( __dirname, 'webpack-config.js' );
	load< object[] >( file ).push( ...configs );
	const rest = args.filter(
		( argument, index ) =>
			! CONFIG_FLAG.test( argument ) && ! /^(-c|--config(-name)?)$/.test( args[ index - 1 ] )
	);
	process.argv = [ process.execPath, program, 'serve', '--config', file, ...rest ];
	// The process that fell back to this one has been told to stop, or has died.
	process.once( 'disconnect', () => process.emit( 'SIGTERM' ) || process.exit() );
	load( program );
}
