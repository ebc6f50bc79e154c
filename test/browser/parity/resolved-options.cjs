// Run in a project. Writes the options that each bundler resolves wp-scripts' config to, as two flat
// maps: webpack's for a production build, and Rspack's under `start`.
const fs = require( 'node:fs' );
const { createRequire } = require( 'node:module' );
const { resolveProject } = require( '../../../dist/src/project' );
const { toRspack } = require( '../../../dist/src/bundlers/rspack/convert' );
const { loadRspack } = require( '../../../dist/src/bundlers/rspack/load' );
const {
	withProductionLimits,
} = require( '../../../dist/src/bundlers/webpack-like/compile/split-chunks' );

const root = process.cwd();
const file = require.resolve( '@wordpress/scripts/config/webpack.config', { paths: [ root ] } );
const fromWpScripts = createRequire( file );

function flatten( value, name = '' ) {
	if ( value?.constructor === Object ) {
		return Object.entries( value ).flatMap( ( [ key, it ] ) =>
			flatten( it, name ? `${ name }.${ key }` : key )
		);
	}
	const asText = ( _, it ) =>
		typeof it === 'function' || it instanceof RegExp ? String( it ) : it;
	// Rspack merges its own lists into those that it is given, which repeats some items.
	const once = Array.isArray( value ) ? [ ...new Set( value ) ] : value;
	return value === undefined ? [] : [ [ name, JSON.stringify( once, asText ) ] ];
}

function resolved( { config: api }, config ) {
	const options = api.getNormalizedWebpackOptions( config );
	api.applyWebpackOptionsDefaults( options );
	// Entries, loaders and plugins are not options with defaults. builds.test.mjs compares what they make.
	const module = { ...options.module, rules: undefined };
	return Object.fromEntries(
		flatten( { ...options, module, entry: undefined, plugins: undefined } )
	);
}

const base = { ...fromWpScripts( file ), context: root };
const rspack = loadRspack();
const project = resolveProject( { root, configs: [ base ] } );
const hot = toRspack( { ...base, mode: 'development' }, rspack, project, {
	causesForBabel: new Set(),
} );
hot.optimization.splitChunks = withProductionLimits( hot.optimization.splitChunks );

fs.writeFileSync(
	process.argv[ 2 ],
	JSON.stringify( {
		webpack: resolved( fromWpScripts( 'webpack' ), { ...base, mode: 'production' } ),
		rspack: resolved( rspack, hot ),
	} )
);
