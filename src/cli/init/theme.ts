import { readdirSync, statSync } from 'node:fs';
import path from 'node:path';
import { findManifest, hasManifest } from '../../project/assets';
import { offerConnectLine } from './connect';
import { ConfigFile } from './edit/config-file';
import { requireEnqueuePhp, STAND_IN } from './enqueue-php';
import { UserError } from './errors';
import type { Project } from './project';
import { assetsJson, starterTheme } from './starter-theme';
import { setUpWpScripts, usesWpScripts } from './wp-scripts';

const WP_SCRIPTS_BUILD = /\bwp-scripts\s+build(?![\w-])/;
const VITE_BUILD = /\bvite\s+build\b/;
const VITE_PLUGIN = 'wp-block-refresh/vite';
const VITE_CONFIGS = [ 'js', 'mjs', 'ts', 'cjs', 'mts', 'cts' ].map(
	( extension ) => `vite.config.${ extension }`
);
const VITE_CONFIG = `import blockRefresh from '${ VITE_PLUGIN }';

export default {
	plugins: [ blockRefresh() ],
};
`;

// What a new repository, or installing this package, leaves in a folder that is otherwise empty.
const INCIDENTAL =
	/^(\..*|node_modules|package(-lock)?\.json|(yarn|bun)\.lockb?|pnpm-.*\.yaml|readme.*|licen[cs]e.*|thumbs\.db|desktop\.ini)$/i;

/** Sets up or creates a theme, and returns the name of the script that starts it. */
export function setUpTheme( project: Project, wantsVite: boolean ) {
	const folder = path.basename( project.root );
	const slug =
		folder
			.normalize( 'NFKD' )
			.replace( /\p{M}/gu, '' )
			.toLowerCase()
			.match( /[a-z0-9]+/g )
			?.join( '-' ) ?? 'theme';

	if ( ! project.find( [ 'style.css', 'functions.php', 'theme.json' ] ) ) {
		createTheme( project, folder, slug );
	}
	project.create( 'package.json', `{\n\t"name": "${ slug }",\n\t"private": true\n}\n` );
	if ( findManifest( project.root ) && ! hasManifest( project.root ) ) {
		throw new UserError(
			"The assets.json here is another tool's. Nothing was changed. Rename it and run init again."
		);
	}
	if ( ! project.has( 'assets.json' ) && ! findManifest( project.root ) ) {
		project.create( 'assets.json', assetsJson( slug, [], [] ) );
		project.notes.push(
			'List your scripts and styles in assets.json: { "path": "/js/screen", "ext": "js" } is src/js/screen.js.'
		);
	}

	const hasWpScripts = usesWpScripts( project );
	const hasVite = !! project.find( VITE_CONFIGS );
	const usesVite = wantsVite || ( hasVite && ! hasWpScripts );
	if ( ! usesVite && ! hasWpScripts ) {
		checkBuildFolder( project );
	}
	if ( ! project.has( 'build/enqueue.php' ) ) {
		project.create( 'build/enqueue.php', STAND_IN );
		project.notes.push(
			'If the site is not on localhost, set config.site in assets.json to its address.'
		);
	}
	const script = usesVite ? setUpVite( project ) : setUpWebpack( project );
	const build = project.packageJson.findScript( usesVite ? VITE_BUILD : WP_SCRIPTS_BUILD );
	requireEnqueuePhp( project, build?.name );
	offerConnectLine( project, [ 'functions.php' ] );
	return script;
}

/** The `build` script that we are about to add would delete what another tool or a person has put there. */
function checkBuildFolder( project: Project ) {
	const folder = path.join( project.root, 'build' );
	const names = statSync( folder, { throwIfNoEntry: false } )?.isDirectory()
		? readdirSync( folder )
		: [];
	const other = names.find( ( name ) => name !== 'enqueue.php' && ! name.startsWith( '.' ) );
	if ( other ) {
		throw new UserError(
			`wp-scripts empties build/ in each build, and build/${ other } is there. Nothing was changed. ` +
				'Move what you need out of that folder, delete it, and run init again.'
		);
	}
}

function createTheme( project: Project, name: string, slug: string ) {
	const other = readdirSync( project.root ).find( ( file ) => ! INCIDENTAL.test( file ) );
	if ( other ) {
		throw new UserError(
			`${ project.root } is not a theme (no style.css or functions.php) and not empty (${ other }).\n` +
				"Nothing was changed. Run init --theme in a theme's folder, or in an empty one."
		);
	}
	for ( const [ file, text ] of Object.entries( starterTheme( name, slug ) ) ) {
		project.create( file, text );
	}
}

function setUpWebpack( project: Project ) {
	const { packageJson } = project;
	const script = setUpWpScripts( project );
	if ( ! packageJson.findScript( WP_SCRIPTS_BUILD ) ) {
		packageJson.addScript( [ 'build', 'build:assets' ], 'wp-scripts build' );
	}
	packageJson.addDependency( '@wordpress/scripts', '^35.0.0' );
	return script;
}

function setUpVite( project: Project ) {
	const { packageJson } = project;
	const file = project.find( VITE_CONFIGS );
	if ( file ) {
		const lines = `import blockRefresh from '${ VITE_PLUGIN }';\nplugins: [ blockRefresh() ]`;
		project.edit( file, `added ${ VITE_PLUGIN }`, lines, ( text ) => {
			const config = new ConfigFile( text );
			return config.mentions( VITE_PLUGIN )
				? text
				: config
						.reserve( 'blockRefresh' )
						.addPlugin( 'blockRefresh()' )
						.addImport( 'blockRefresh', VITE_PLUGIN ).text;
		} );
	} else {
		project.create( 'vite.config.mjs', VITE_CONFIG );
	}

	const script =
		packageJson.findScript( /(^|[\s"'])vite(\s+(dev|serve)\b|\s+-|\s*($|[&|;"']))/ )?.name ??
		packageJson.addScript( [ 'start:hot', 'start:vite' ], 'vite' );
	if ( ! packageJson.findScript( VITE_BUILD ) ) {
		packageJson.addScript( [ 'build', 'build:vite' ], 'vite build' );
	}
	packageJson.addDependency( '@babel/core', '^7.25.0' );
	if ( ! packageJson.dependsOn( 'sass-embedded' ) ) {
		packageJson.addDependency( 'sass', '^1.70.0' );
	}
	packageJson.addDependency( 'vite', '^8.0.0' );
	return script;
}
