/** A script that WordPress serves. */
export interface WordPressScript {
	handle: string;
	/** Where it is in the page: `window.wp.blocks`. */
	global: string;
}

// These follow @wordpress/dependency-extraction-webpack-plugin, which needs webpack. A test compares them.
const LIBRARIES = new Map( [
	[ 'jquery', [ 'jquery', 'jQuery' ] ],
	[ 'lodash', [ 'lodash', 'lodash' ] ],
	[ 'lodash-es', [ 'lodash', 'lodash' ] ],
	[ 'moment', [ 'moment', 'moment' ] ],
	[ 'react', [ 'react', 'React' ] ],
	[ 'react-dom', [ 'react-dom', 'ReactDOM' ] ],
	[ 'react-dom/client', [ 'react-dom', 'ReactDOM' ] ],
	[ 'react/jsx-runtime', [ 'react-jsx-runtime', 'ReactJSXRuntime' ] ],
] );

const BUNDLED_PACKAGES = new Set( [
	'admin-ui',
	'dataviews',
	'fields',
	'grid',
	'icons',
	'interface',
	'kebab-case',
	'style-runtime',
	'ui',
	'undo-manager',
	'views',
] );

/** Matches at least every request that `findScript` knows. */
export const MAY_BE_SCRIPT = /^(@wordpress\/|react|lodash|jquery|moment)/;

export function findScript( request: string ): WordPressScript | undefined {
	const library = LIBRARIES.get( request );
	if ( library ) {
		return { handle: library[ 0 ], global: `window.${ library[ 1 ] }` };
	}
	const name = request.match( /^@wordpress\/([a-z][a-z\d-]*)$/ )?.[ 1 ];
	if ( ! name || BUNDLED_PACKAGES.has( name ) ) {
		return undefined;
	}
	if ( name.startsWith( 'interactivity' ) ) {
		throw new Error(
			`WordPress serves ${ request } only to script modules, and assets.json builds classic scripts. ` +
				"Move this code to a block's viewScriptModule."
		);
	}
	const property = name.replace( /-(.)/g, ( _, letter ) => letter.toUpperCase() );
	return { handle: `wp-${ name }`, global: `window.wp.${ property }` };
}
