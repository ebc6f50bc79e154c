import { checkWpScripts } from '../../project/wp-scripts';
import { ConfigFile } from './edit/config-file';
import { addHotScripts, STARTS } from './hot-scripts';
import type { Project } from './project';

const PLUGIN = 'wp-block-refresh/webpack';

const NEW_CONFIG = {
	commonjs: `const defaultConfig = require( '@wordpress/scripts/config/webpack.config' );
const { withBlockRefresh } = require( '${ PLUGIN }' );

module.exports = withBlockRefresh( defaultConfig );
`,
	module: `import defaultConfig from '@wordpress/scripts/config/webpack.config.js';
import { withBlockRefresh } from '${ PLUGIN }';

export default withBlockRefresh( defaultConfig );
`,
};

const LINES_TO_ADD = {
	commonjs: `const { withBlockRefresh } = require( '${ PLUGIN }' );
module.exports = withBlockRefresh( yourConfig );`,
	module: `import { withBlockRefresh } from '${ PLUGIN }';
export default withBlockRefresh( yourConfig );`,
};

export const usesWpScripts = ( { packageJson }: Project ) =>
	packageJson.dependsOn( '@wordpress/scripts' ) ||
	!! packageJson.findScript( /\bwp-scripts\s+(start|build)(?![\w-])/ );

/** Wraps the webpack configs and adds the hot script, whose name it returns. */
export function setUpWpScripts( project: Project ) {
	checkWpScripts( project.root );
	const { name, commands } = addHotScripts( project.packageJson );
	// One script may start several builds.
	for ( const command of commands.flatMap( ( it ) => it.split( STARTS ).slice( 1 ) ) ) {
		wrapConfig( project, command );
	}
	return name;
}

function wrapConfig( project: Project, command: string ) {
	const named = command.match( /\s--config[=\s]+(?:"([^"]+)"|'([^']+)'|([^\s"'&|;]+))/ );
	// Without --config, these two are the only names that wp-scripts looks for.
	const file =
		named?.slice( 1 ).find( Boolean ) ??
		project.find( [ 'webpack.config.js', 'webpack.config.babel.js' ] );
	const isModule =
		/\.m[jt]s$/.test( file ?? '' ) ||
		( project.packageJson.fields.type === 'module' && ! /\.c[jt]s$/.test( file ?? '' ) );
	const format = isModule ? 'module' : 'commonjs';

	if ( ! file ) {
		project.create( 'webpack.config.js', NEW_CONFIG[ format ] );
	} else if ( /node_modules[\\/]/.test( file ) ) {
		project.manualSteps.push( {
			instruction: `${ file } belongs to a package. Point --config at a file of your own that wraps it:`,
			lines: LINES_TO_ADD[ format ],
		} );
	} else {
		project.edit( file, 'wrapped it in withBlockRefresh', LINES_TO_ADD[ format ], ( text ) => {
			const config = new ConfigFile( text );
			return config.mentions( PLUGIN )
				? text
				: config
						.reserve( 'withBlockRefresh' )
						.wrapExport( 'withBlockRefresh' )
						.addImport( '{ withBlockRefresh }', PLUGIN ).text;
		} );
	}
}
