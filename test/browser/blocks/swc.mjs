import { readFileSync } from 'node:fs';
import path from 'node:path';
import { root, toolCommand } from '../../support/index.mjs';
import { preset } from './preset.mjs';

const read = ( ...names ) => readFileSync( path.join( root, ...names ), 'utf8' );

/** The block of code in the manual that starts with this file's name. */
const documented = ( file ) =>
	read( 'docs', 'swc.md' )
		.split( /```\w*\n/ )
		.find( ( block ) => block.startsWith( `// ${ file }\n` ) );

/** wp-scripts with swc-loader, set up as the manual says. */
export const swcLoader = {
	files: () => ( {
		'webpack.config.js': `${ documented( 'webpack.config.js' ) }
			config.devServer.port = Number( process.env.PORT );`,
		'jsx-dev-runtime.js': documented( 'jsx-dev-runtime.js' ),
	} ),
	startDevServer: preset.startDevServer,
};

/** The example's build, on the scenarios' blocks. */
export const rspack = {
	files: () =>
		Object.fromEntries(
			[
				'rspack.config.mjs',
				'wordpress-plugin.mjs',
				'source-folder.mjs',
				'jsx-dev-runtime.js',
			].map( ( file ) => [ file, read( 'examples', 'rspack', file ) ] )
		),
	startDevServer: ( project ) =>
		project.startDevServer( {
			command: ( port ) => toolCommand( '@rspack/cli', 'dev', '--port', String( port ) ),
		} ),
};
