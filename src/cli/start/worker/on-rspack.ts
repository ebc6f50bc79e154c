import type { Compiler, MultiCompiler } from 'webpack';
import { resolveProject } from '../../../project';
import type { Flags } from '../../../project/flags';
import { withCache } from '../../../bundlers/rspack/cache';
import { withCertificate } from '../../../bundlers/rspack/certificate';
import { checkForRspack, toRspack, type Compilers } from '../../../bundlers/rspack/convert';
import { rspackEngine } from '../../../bundlers/rspack/engine';
import { checkFlags, withFlags } from '../../../bundlers/rspack/flags';
import {
	answerForWebpack,
	firstLineOf,
	loadRspack,
	NeedsWebpack,
} from '../../../bundlers/rspack/load';
import { preloadSass } from '../../../bundlers/rspack/preload-sass';
import { load } from '../../../shared/packages';
import { UserError } from '../../../shared/user-error';
import { collectSites } from '../../../bundlers/webpack/hand-over';
import { argvOf } from '../../../bundlers/webpack/load-configs';
import { withHotReloading } from '../../../bundlers/webpack-like/hot-config';
import { isUnknownPlugin } from '../../../bundlers/webpack-like/known-plugins';
import { withPlugins } from '../../../bundlers/webpack-like/target';
import type { Assignment } from '../messages';
import { printNote } from '../print';
import { loadWatchedConfigs, logger, stoppedByUs, takeOver } from './lifecycle';
import { withTerminal } from './terminal';
import { onTrial } from './trial';

type DevServerClass = new (
	options: object,
	compiler: Compiler | MultiCompiler
) => { start(): Promise< void > };

/** Any error before the compiler exists may be Rspack's fault, so it causes a fallback to webpack. */
async function orWebpack< T >( step: () => T | Promise< T > ): Promise< T > {
	try {
		return await step();
	} catch ( error ) {
		if ( error instanceof UserError || error instanceof NeedsWebpack ) {
			throw error;
		}
		throw new NeedsWebpack( `the config does not load on Rspack (${ firstLineOf( error ) })` );
	}
}

export async function startOnRspack( assignment: Assignment, flags: Flags ): Promise< void > {
	const { root, isForced, startedAt } = assignment;
	checkFlags( flags );
	if ( flags.nodeEnv ) {
		process.env.NODE_ENV = flags.nodeEnv;
	}
	const rspack = loadRspack();
	answerForWebpack( rspack, root );
	const sites = collectSites();
	const compilers: Compilers = { hasSwc: false, causesForBabel: new Set() };

	const [ compiler, options ] = await orWebpack( async () => {
		const given = await loadWatchedConfigs( { root, flags, argv: argvOf( flags ) } );
		const project = resolveProject( { root, configs: given, flags, sites } );
		// A user who asks for Rspack may try settings that are not known to work.
		given.forEach( ( config ) => isForced || checkForRspack( config, rspack ) );
		const hasUnknown = given.some( ( { plugins } ) => plugins?.some( isUnknownPlugin ) );
		const converted = given.map( ( config, index ) => {
			const flagged = withFlags( config, project, project.builds[ index ] );
			const own = toRspack( flagged, rspack, project, compilers );
			// A plugin would not hear of the modules that come from the cache, and may need to.
			return hasUnknown ? own : withCache( own, index, project );
		} );
		const isAllBabel = ! compilers.hasSwc && compilers.causesForBabel.size > 0;
		const tools = `Rspack ${ Reflect.get( rspack, 'rspackVersion' ) } and ${ isAllBabel ? 'Babel' : 'SWC' }`;
		const hot = withHotReloading( converted, rspackEngine, project, logger );
		const shown = withTerminal( hot, project, { tools, startedAt } );
		const configs = hasUnknown
			? onTrial( shown, rspack, assignment )
			: shown.map( ( it, index ) => withPlugins( it, preloadSass( given[ index ], root ) ) );
		const { devServer } = configs.find( ( config ) => config.devServer ) ?? {};
		return [
			configs.length > 1 ? rspack( configs ) : rspack( configs[ 0 ] ),
			await withCertificate( devServer || {}, root ),
		] as const;
	} );
	const which = compilers.hasSwc ? "one rule's files " : '';
	for ( const cause of compilers.causesForBabel ) {
		printNote( `Compiling ${ which }with Babel, because ${ cause }.` );
	}

	const { RspackDevServer } = load< { RspackDevServer: DevServerClass } >( '@rspack/dev-server' );
	const server = new RspackDevServer( { ...stoppedByUs( options ), hot: true }, compiler! );
	await takeOver();
	await server.start();
}
