import { readFileSync } from 'node:fs';
import path from 'node:path';
import { root, toolCommand } from '../../support/index.mjs';

const read = ( ...names ) => readFileSync( path.join( root, ...names ), 'utf8' );

/** The block of code in the manual that starts with this file's name. */
const documented = ( file ) =>
	read( 'docs', 'swc.md' )
		.split( /```\w*\n/ )
		.find( ( block ) => block.startsWith( `// ${ file }\n` ) );

/** wp-scripts with swc-loader, set up as the manual says. */
export const swcLoader = {
	files: () => ( { 'webpack.config.js': documented( 'webpack.config.js' ) } ),
};

/** The example's config, with the scenarios' blocks as its entries. */
export const rspack = {
	files( ids ) {
		const entry = Object.fromEntries(
			ids.map( ( id ) => [ `${ id }/index`, `./src/${ id }/index` ] )
		);
		const resolve = { extensions: [ '.jsx', '.ts', '.tsx', '...' ] };
		return {
			'rspack.config.mjs': read( 'examples', 'rspack', 'rspack.config.mjs' ).replace(
				/entry: .*/,
				`...${ JSON.stringify( { entry, resolve, devtool: 'source-map' } ) },`
			),
		};
	},
	startDevServer: ( project ) =>
		project.startDevServer( {
			command: ( port ) => toolCommand( '@rspack/cli', 'dev', '--port', String( port ) ),
		} ),
};
