// Runs the project's own webpack CLI in this process, on the project's config made hot.
import path from 'node:path';
import { resolveProject } from '../../../project';
import { withoutFlags, type Flags } from '../../../project/flags';
import { load } from '../../../shared/packages';
import { webpackEngine } from '../../../bundlers/webpack/engine';
import { collectSites } from '../../../bundlers/webpack/hand-over';
import type { Argv } from '../../../bundlers/webpack/load-configs';
import { withHotReloading } from '../../../bundlers/webpack-like/hot-config';
import type { ServedConfig } from '../../../bundlers/webpack-like/target';
import {
	presentCommandLine,
	resolveFromWpScripts,
	type CommandLine,
} from '../../../project/wp-scripts';
import type { Assignment } from '../messages';
import { fail, loadWatchedConfigs, logger, stoppedByUs, takeOver } from './lifecycle';
import { withTerminal } from './terminal';

export const configSource: { provide?( argv: Argv ): Promise< ServedConfig[] > } = {};

export function startOnWebpack( assignment: Assignment, flags: Flags, commandLine: CommandLine ) {
	const { root, isRestart } = assignment;

	async function provide( parsed: Argv ): Promise< ServedConfig[] > {
		// The CLI has read its flags, so the project's config can see them as they were given.
		presentCommandLine( commandLine );
		const { config, configName, merge, extends: extended } = flags;
		const own = Object.entries( { config, configName, merge, extends: extended } );
		const argv: Argv = { ...parsed };
		own.forEach( ( [ name, value ] ) =>
			value ? ( argv[ name ] = value ) : delete argv[ name ]
		);

		const sites = collectSites();
		const given = await loadWatchedConfigs( { root, flags, argv } );
		const project = resolveProject( { root, configs: given, flags, sites } );
		const hot = withHotReloading( given, webpackEngine, project, logger );
		const configs = withTerminal( hot, project, {
			tools: `webpack ${ project.toolchain.webpack }`,
			startedAt: assignment.startedAt,
		} ).map( ( it ) =>
			it.devServer ? { ...it, devServer: stoppedByUs( it.devServer ) } : it
		);
		if ( isRestart ) {
			// The CLI would check them too, but only after the running server has been stopped.
			const webpack = resolveFromWpScripts( 'webpack', root )!;
			load< { validate( configs: object[] ): void } >( webpack ).validate( configs );
		}
		await takeOver();
		return configs;
	}
	configSource.provide = ( argv ) => provide( argv ).catch( fail );

	const { program, args } = commandLine;
	const rest = withoutFlags( args, 'config', 'config-name', 'extends', 'merge' );
	const file = path.join( __dirname, 'webpack-config.js' );
	presentCommandLine( { program, args: [ ...rest, '--config', file ] } );
	load( program );
}
