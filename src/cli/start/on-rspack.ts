import type { Compiler, MultiCompiler } from 'webpack';
import { withCache } from '../../rspack/cache';
import { checkForRspack, toRspack } from '../../rspack/convert';
import { rspackEngine } from '../../rspack/engine';
import { answerForWebpack, loadRspack, NeedsWebpack } from '../../rspack/load';
import { load } from '../../shared/packages';
import { UserError } from '../../shared/user-error';
import { collectSites } from '../../webpack/hand-over';
import { withHotReloading } from '../../webpack-like/hot-config';
import { trustOwnConfig } from '../../wp-scripts';
import { loadConfigs } from './configs';
import { checkFlags, withFlags } from './flags';
import { printNote, withTerminal } from './terminal';

type DevServerClass = new (
	options: object,
	compiler: Compiler | MultiCompiler
) => { start(): Promise< void >; stop(): Promise< void > };

/** Until the compiler exists, whatever goes wrong may be Rspack's fault, so webpack gets its turn. */
async function orWebpack< T >( step: () => T | Promise< T > ): Promise< T > {
	try {
		return await step();
	} catch ( error ) {
		if ( error instanceof UserError || error instanceof NeedsWebpack ) {
			throw error;
		}
		const [ cause ] = String( ( error as Error )?.message ?? error ).split( '\n' );
		throw new NeedsWebpack( `the config does not load on Rspack (${ cause })` );
	}
}

/** @param options.isForced Try settings and plugins that are not known to work. */
export async function startOnRspack( { isForced }: { isForced: boolean } ): Promise< void > {
	const root = process.cwd();
	checkFlags( process.argv.slice( 3 ) );
	const rspack = loadRspack();
	answerForWebpack( rspack, root );
	trustOwnConfig( root );
	const sites = collectSites();
	const notes = new Set< string >();

	const [ compiler, options ] = await orWebpack( async () => {
		const given = await loadConfigs( root );
		given.forEach( ( config ) => isForced || checkForRspack( config, rspack ) );
		const converted = given.map( ( it, index ) =>
			withCache( toRspack( withFlags( it ), rspack, root, notes ), index, root )
		);
		const tools = `Rspack ${ Reflect.get( rspack, 'rspackVersion' ) } and ${ notes.size ? 'Babel' : 'SWC' }`;
		const configs = withTerminal( withHotReloading( converted, rspackEngine, sites ), tools );
		const { devServer = {} } = configs.find( ( config ) => config.devServer ) ?? {};
		return [
			configs.length > 1 ? rspack( configs ) : rspack( configs[ 0 ] ),
			devServer,
		] as const;
	} );
	notes.forEach( printNote );

	const { RspackDevServer } = load< { RspackDevServer: DevServerClass } >( '@rspack/dev-server' );
	await new RspackDevServer( { ...options, hot: true }, compiler! ).start();
}
