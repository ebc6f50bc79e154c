// Lets plugins that we do not know run on Rspack, until one of them shows that it needs webpack.
import type { Compiler } from 'webpack';
import type { Rspack } from '../../../bundlers/rspack/load';
import { MissingApi } from '../../../bundlers/rspack/missing-api';
import type { ServedConfig } from '../../../bundlers/webpack-like/target';
import type { Assignment } from '../messages';
import { printNote } from '../print';
import { leaveToWebpack } from './lifecycle';

export function onTrial(
	configs: ServedConfig[],
	rspack: Rspack,
	{ root, isForced }: Assignment
): ServedConfig[] {
	const causes = new Set< string >();
	let leaving: Promise< never > | undefined;

	const missingApi = new MissingApi( rspack, root, ( cause ) => {
		if ( ! isForced ) {
			leaving ??= leaveToWebpack( cause );
		} else if ( ! causes.has( cause ) ) {
			causes.add( cause );
			printNote( `This build may differ from webpack's, because ${ cause }.` );
		}
	} );
	if ( ! isForced ) {
		process.on( 'uncaughtException', ( error ) => missingApi.fail( error ) );
	}

	/** The build in which the evidence turned up goes no further. */
	const holdBuild = ( { hooks, webpack }: Compiler ) => {
		const hold = async () => leaving;
		const name = 'BlockRefresh';
		const stage = webpack.Compilation.PROCESS_ASSETS_STAGE_ADDITIONAL + 1;
		hooks.thisCompilation.tap( name, ( it ) =>
			it.hooks.processAssets.tapPromise( { name, stage }, hold )
		);
		hooks.afterEmit.tapPromise( { name, stage: -Infinity }, hold );
		hooks.done.tapPromise( { name, stage: -Infinity }, hold );
	};
	return configs.map( ( config ) => ( {
		...config,
		plugins: [ missingApi, holdBuild, ...( config.plugins ?? [] ) ],
	} ) );
}
