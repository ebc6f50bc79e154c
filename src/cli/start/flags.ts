// The flags of webpack's CLI that are applied here, for Rspack.
import path from 'node:path';
import { NeedsWebpack } from '../../rspack/load';
import type { ServedConfig } from '../../webpack-like/target';
import { flagValues } from '../../wp-scripts';

const WITH_VALUE =
	/^(-[cdo]|--(config(-name)?|env|mode|output-path|devtool|port|host|allowed-hosts|server-type|client-web-socket-url|watch-options-poll))$/;
const SWITCH = /^(-m|--(hot|merge|no-watch|progress|(no-)?color))$/;

export function checkFlags( args: string[] ): void {
	for ( let index = 0; index < args.length; index++ ) {
		const [ name, value ] = args[ index ].split( '=' );
		const isValueNext = value === undefined && ! args[ index + 1 ]?.startsWith( '-' );
		if ( WITH_VALUE.test( name ) ) {
			index += Number( isValueNext );
		} else if ( ! SWITCH.test( name ) ) {
			throw new NeedsWebpack( `only webpack's CLI knows ${ name }` );
		}
	}
}

const last = ( ...names: string[] ) => flagValues( ...names ).at( -1 );

export function withFlags( config: ServedConfig ): ServedConfig {
	const outputPath = last( '--output-path', '-o' );
	const poll = last( '--watch-options-poll' );
	const port = last( '--port' );
	const [ host, server, webSocketURL ] = [
		'--host',
		'--server-type',
		'--client-web-socket-url',
	].map( ( it ) => last( it ) );
	const hosts = flagValues( '--allowed-hosts' );
	const devServer: { client?: object } | undefined = config.devServer || undefined;
	return {
		...config,
		devtool: last( '--devtool', '-d' ) ?? config.devtool,
		output: { ...config.output, ...( outputPath && { path: path.resolve( outputPath ) } ) },
		watchOptions: { ...config.watchOptions, ...( poll && { poll: Number( poll ) || true } ) },
		devServer: config.devServer !== false && {
			...devServer,
			...( port && { port: Number( port ) || port } ),
			...( host && { host } ),
			...( server && { server } ),
			...( hosts.length && { allowedHosts: hosts } ),
			...( webSocketURL && { client: { ...devServer?.client, webSocketURL } } ),
		},
	};
}
