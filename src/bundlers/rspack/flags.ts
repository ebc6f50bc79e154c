// On Rspack there is no webpack CLI to apply the flags to the config, so that is done here.
import type { Build, Project } from '../../project';
import type { Flags } from '../../project/flags';
import type { ServedConfig } from '../webpack-like/target';
import { NeedsWebpack } from './load';

export function checkFlags( { others: [ other ] }: Flags ): void {
	if ( other ) {
		throw new NeedsWebpack( `only webpack's CLI knows ${ other }` );
	}
}

export function withFlags( config: ServedConfig, project: Project, build: Build ): ServedConfig {
	const { flags } = project;
	const { port, host, serverType, allowedHosts, clientWebSocketUrl: webSocketURL } = flags;
	const poll = flags.watchOptionsPoll === undefined ? undefined : project.server.pollInterval;
	const devServer: { client?: object; server?: string | object } = config.devServer || {};
	const server = typeof devServer.server === 'object' ? devServer.server : {};
	return {
		...config,
		devtool: flags.devtool || config.devtool,
		output: { ...config.output, ...( flags.outputPath && { path: build.outputFolder } ) },
		watchOptions: { ...config.watchOptions, ...( poll && { poll } ) },
		devServer: config.devServer !== false && {
			...devServer,
			...( port && { port: Number( port ) || port } ),
			...( host && { host } ),
			...( serverType && { server: { ...server, type: serverType } } ),
			...( allowedHosts && { allowedHosts } ),
			...( webSocketURL && { client: { ...devServer.client, webSocketURL } } ),
		},
	};
}
