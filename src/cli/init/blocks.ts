import { offerConnectLine } from './connect';
import { ConfigFile } from './edit/config-file';
import { UnsafeEdit, UserError } from './errors';
import type { Project } from './project';
import { appendAt, parseJson } from '../edit/source';
import { usesWpScripts, setUpWpScripts } from './wp-scripts';

const BABEL_PLUGIN = 'wp-block-refresh/babel';
const BABEL_PRESET = 'wp-block-refresh/preset';
const SWC_PLUGIN = 'wp-block-refresh/swc';
const SWC_ITEM = `[ "${ SWC_PLUGIN }", {} ]`;

const withExtensions = ( name: string, extensions: string ) =>
	extensions.split( ' ' ).map( ( extension ) => `${ name }.${ extension }` );

const BABEL_CONFIGS = [
	...withExtensions( 'babel.config', 'js cjs mjs cts json' ),
	...withExtensions( '.babelrc', 'js cjs mjs cts json' ),
	'.babelrc',
];
const BUNDLER_CONFIGS = [ 'rspack.config', 'webpack.config' ].flatMap( ( name ) =>
	withExtensions( name, 'js cjs mjs ts cts mts' )
);

/** Whether the project has a tool that compiles its scripts, and that we can make hot. */
export const hasCompiler = ( project: Project ): boolean =>
	project.has( 'package.json' ) &&
	( usesWpScripts( project ) ||
		!! project.packageJson.fields.babel ||
		!! project.find( [ ...BABEL_CONFIGS, ...BUNDLER_CONFIGS, '.swcrc' ] ) );

/** Sets up a block project, and returns the name of the script that starts it. */
export function setUpBlocks( project: Project ) {
	const { packageJson } = project;
	const babelConfig = packageJson.fields.babel ? 'package.json' : project.find( BABEL_CONFIGS );
	const hasSwcrc = project.has( '.swcrc' );
	if ( hasSwcrc ) {
		addSwcPlugin( project );
	}

	if ( usesWpScripts( project ) ) {
		if ( babelConfig ) {
			project.notes.push(
				`The Babel config in ${ babelConfig } needs no change: withBlockRefresh applies the transform.`
			);
		}
		const script = setUpWpScripts( project );
		offerConnectLine( project );
		return script;
	}

	const bundlerConfig = project.find( BUNDLER_CONFIGS );
	if ( babelConfig ) {
		addBabelPlugin( project, babelConfig );
	} else if ( bundlerConfig && ! hasSwcrc ) {
		askForLoaderOption( project, bundlerConfig );
	} else if ( ! hasSwcrc ) {
		throw new UserError(
			'Found no wp-scripts here, and no Babel, SWC or webpack config. Nothing was changed.\n' +
				'For blocks, run "npm install --save-dev @wordpress/scripts" and then init again.\n' +
				'For a theme, run "npx wp-block-refresh init --theme".'
		);
	}
	// Both dev servers are hot unless told otherwise.
	const bundler = bundlerConfig?.startsWith( 'rspack' ) ? 'rspack' : 'webpack';
	return (
		packageJson.findScript( /\b(webpack|rspack)(\s+(serve|dev)\b|-dev-server)/ )?.name ??
		packageJson.addScript( [ 'start:hot' ], `${ bundler } serve --hot --mode development` )
	);
}

function addSwcPlugin( project: Project ) {
	const lines = `"jsc": { "experimental": { "plugins": [ ${ SWC_ITEM } ] } }`;
	const keys = [ 'jsc', 'experimental', 'plugins' ];
	project.edit( '.swcrc', `added ${ SWC_PLUGIN }`, lines, ( text ) =>
		text.includes( `"${ SWC_PLUGIN }"` )
			? text
			: appendAt( text, parseJson( text ), keys, 'ArrayExpression', SWC_ITEM )
	);
}

function addBabelPlugin( project: Project, file: string ) {
	const isJson = /(json|rc)$/.test( file );
	const keys = file === 'package.json' ? [ 'babel', 'plugins' ] : [ 'plugins' ];
	project.edit(
		file,
		`added ${ BABEL_PLUGIN }`,
		`"plugins": [ "${ BABEL_PLUGIN }" ]`,
		( text ) => {
			const config = new ConfigFile( isJson ? `(${ text }\n)` : text );
			if ( config.mentions( BABEL_PLUGIN ) || config.mentions( BABEL_PRESET ) ) {
				return text;
			}
			const item = config.quote( BABEL_PLUGIN );
			return isJson
				? appendAt(
						text,
						parseJson( text ),
						keys,
						'ArrayExpression',
						`"${ BABEL_PLUGIN }"`
					)
				: config.addPlugin( item ).text;
		}
	);
}

/** Compiler options written inside a bundler's rules take too many shapes to edit. */
function askForLoaderOption( project: Project, file: string ) {
	const lines =
		`// babel-loader\nplugins: [ '${ BABEL_PLUGIN }' ]\n` +
		`// swc-loader\njsc: { experimental: { plugins: [ [ '${ SWC_PLUGIN }', {} ] ] } }`;
	project.edit( file, '', lines, ( text ) => {
		const config = new ConfigFile( text );
		const names = [ BABEL_PLUGIN, BABEL_PRESET, SWC_PLUGIN, 'wp-block-refresh/webpack' ];
		if ( ! names.some( ( name ) => config.mentions( name ) ) ) {
			throw new UnsafeEdit( "the plugin belongs in the options of your scripts' loader" );
		}
		return text;
	} );
}
