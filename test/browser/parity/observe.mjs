// Builds a project with `wp-scripts build` or runs it hot, and describes what WordPress then gets.
import { createRequire } from 'node:module';
import path from 'node:path';
import { readFolder, tools } from '../../support/folders.mjs';
import { createProject, openTab, startCommand, startSite } from '../../support/index.mjs';
import { describeBuild } from '../toolchains/builds.mjs';

const fromWpScripts = createRequire(
	path.join( tools, 'node_modules/@wordpress/scripts/package.json' )
);
const [ postcss, cssnano ] = [ 'postcss', 'cssnano' ].map( ( name ) => fromWpScripts( name ) );

/** A page with the scripts that the project gives the editor, which loads far sooner than the editor. */
const SCRIPTS_PAGE = `<?php
/* Plugin Name: Scripts page */
add_action( 'template_redirect', function () {
	global $wp_filter;
	// The editor always has this one, so a project may use it without asking for it.
	wp_enqueue_script( 'wp-data' );
	foreach ( $wp_filter['enqueue_block_editor_assets']->callbacks as $callbacks ) {
		foreach ( $callbacks as $callback ) {
			if ( $callback['function'] instanceof Closure ) {
				$callback['function']();
			}
		}
	}
	foreach ( WP_Block_Type_Registry::get_instance()->get_all_registered() as $name => $type ) {
		if ( ! str_starts_with( $name, 'core/' ) ) {
			array_map( 'wp_enqueue_script', $type->editor_script_handles );
		}
	}
	echo '<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,"><body>';
	wp_print_scripts();
	exit;
}, 0 );`;

/** A site that has the project as a plugin. */
export async function siteFor( project ) {
	const page = createProject( { 'plugin.php': SCRIPTS_PAGE }, { withPackage: false } );
	const site = await startSite( { plugins: [ page.dir, project.dir ] } );
	return { url: site.url, stop: () => site.stop().then( page.remove ) };
}

/** In the page: what each block saves for its example, and what the project's filters return. */
export async function readPage() {
	await Promise.all( window.pending ?? [] );
	const { getBlockTypes, getBlockFromExample, serialize } = window.wp?.blocks ?? {};
	// An example may hold blocks that the project does not have.
	const ownOnly = ( { innerBlocks = [], ...block } ) => ( {
		...block,
		innerBlocks: innerBlocks
			.filter( ( it ) => wp.blocks.getBlockType( it.name ) )
			.map( ownOnly ),
	} );
	const saved = ( getBlockTypes?.() ?? [] ).map( ( { name, example = {} } ) => {
		try {
			return [ name, serialize( getBlockFromExample( name, ownOnly( example ) ) ) ];
		} catch ( error ) {
			return [ name, `Throws ${ error.name }` ];
		}
	} );
	const filters = Object.entries( window.wp?.hooks?.filters ?? {} )
		.filter( ( [ , { handlers } ] ) => handlers?.[ 0 ]?.namespace.startsWith( 'acme/' ) )
		.map( ( [ hook ] ) => [ hook, wp.hooks.applyFilters( hook, '' ) ] );
	return { saved: Object.fromEntries( saved ), filters: Object.fromEntries( filters ) };
}

/**
 * For each property of a stylesheet, its values in the order of the cascade, each with the selectors
 * and at-rules that get it. That and cssnano take away what only the production minifier changes.
 */
async function listDeclarations( bytes ) {
	const preset = [ 'default', { discardComments: { removeAll: true }, mergeRules: false } ];
	const text = Buffer.from( bytes, 'latin1' ).toString();
	const { root } = await postcss( [ cssnano( { preset } ) ] ).process( text, {
		from: undefined,
		map: false,
	} );
	const byProperty = { '@import': [] };
	root.walkAtRules( 'import', ( { params } ) => void byProperty[ '@import' ].push( params ) );
	root.walkDecls( ( declaration ) => {
		let selectors = [ '' ];
		for ( let node = declaration.parent; node.type !== 'root'; node = node.parent ) {
			const names = node.selectors ?? [ `@${ node.name } ${ node.params }` ];
			selectors = names.flatMap( ( name ) => selectors.map( ( it ) => `${ name } ${ it }` ) );
		}
		const values = ( byProperty[ declaration.prop ] ??= [] );
		if ( values.at( -1 )?.text !== String( declaration ) ) {
			values.push( { text: String( declaration ), selectors: [] } );
		}
		const last = values.at( -1 );
		last.selectors = [ ...new Set( [ ...last.selectors, ...selectors ] ) ].sort();
	} );
	return byProperty;
}

async function observe( { project, folder, site, browser, afterwards } ) {
	const all = readFolder( project.path( folder ) );
	const files = describeBuild( all );
	const styles = {};
	for ( const file of Object.keys( files ).filter( ( it ) => it.endsWith( '.css' ) ) ) {
		styles[ file ] = await listDeclarations( all[ file ] );
	}
	const tab = await openTab( browser );
	try {
		await tab.visit( site.url );
		const seen = {
			files,
			styles,
			/** The RTL files that are made from a stylesheet with a comment for rtlcss. */
			rtlWithDirectives: Object.keys( styles )
				.filter( ( file ) => /\/\*!?\s*rtl:/.test( all[ file ] ) )
				.map( ( file ) => file.replace( /\.css$/, '-rtl.css' ) ),
			...( await tab.page.evaluate( readPage ) ),
			errors: tab.lines.filter( ( it ) => it.type === 'pageerror' ).map( ( it ) => it.text ),
			said: tab.logged( /\[block-refresh\]/ ),
			notes: await tab.page
				.locator( 'block-refresh-notes [role=alert] span' )
				.allInnerTexts(),
		};
		await afterwards?.( tab, () => tab.page.evaluate( readPage ) );
		return seen;
	} finally {
		await tab.close();
	}
}

/** The arguments of each of the project's scripts that runs this command of wp-scripts. */
const argumentsOf = ( project, command ) =>
	Object.values( JSON.parse( project.read( 'package.json' ) ).scripts )
		.filter( ( script ) => script.startsWith( `wp-scripts ${ command }` ) )
		.map( ( script ) => script.split( ' ' ).slice( 2 ) );

export function wpScriptsOf( project, ...args ) {
	const program = createRequire( project.path( 'package.json' ) ).resolve(
		'@wordpress/scripts/bin/wp-scripts.js'
	);
	return [ process.execPath, program, ...args ];
}

export async function observeProduction( setting ) {
	const { project, folder } = setting;
	project.write( { [ folder ]: null } );
	for ( const args of argumentsOf( project, 'build' ) ) {
		await project.run( wpScriptsOf( project, 'build', ...args ) );
	}
	return observe( setting );
}

export const HOT_COMMANDS = {
	start: ( { project, installed = project } ) => startCommand( installed ),
	withBlockRefresh: ( { project } ) => wpScriptsOf( project, 'start', '--hot' ),
};

/** Also returns what the dev servers printed, as `output`. */
export async function observeHot( setting, command = 'start' ) {
	const { project, folder, configs = 1 } = setting;
	project.write( { [ folder ]: null } );
	const servers = [];
	try {
		for ( const args of argumentsOf( project, 'start' ) ) {
			const argv = [ ...HOT_COMMANDS[ command ]( setting ), ...args ];
			servers.push(
				await project.startDevServer( {
					command: ( port ) => [ ...argv, '--port', String( port ) ],
					ready: new RegExp(
						`with the config of|could not build|(compiled (successfully|with)[^]*){${ configs }}`,
						'm'
					),
				} )
			);
		}
		const seen = await observe( setting );
		return { ...seen, output: servers.map( ( server ) => server.output() ).join( '' ) };
	} finally {
		await Promise.all( servers.map( ( server ) => server.stop() ) );
	}
}
