import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { checkEnvironment, CLI } from './check.mjs';
import { remove, root, tools } from './folders.mjs';
import { installPackage, openProject, startCommand } from './project.mjs';
import { startSite } from './wordpress/site.mjs';

const callout = ( title, message, attributes = {} ) => {
	const { tone = 'info', className = '' } = attributes;
	const classes = `wp-block-example-callout is-${ tone } ${ className }`.trim();
	return `<!-- wp:example/callout ${ JSON.stringify( { tone, ...attributes } ) } -->
<aside class="${ classes }"><strong>${ title }</strong><p>${ message }</p></aside>
<!-- /wp:example/callout -->`;
};

const paragraph = ( text ) => `<!-- wp:paragraph --><p>${ text }</p><!-- /wp:paragraph -->`;

export const EXAMPLES = {
	blocks: {
		kind: 'plugins',
		flags: [ '--experimental-modules' ],
		content: [
			callout( 'Nothing is lost', 'Your text, caret and undo history stay as they are.' ),
			callout( 'Try a variation', 'This one is a tip.', { tone: 'tip' } ),
			callout( 'Try a style', 'This one is outlined.', { className: 'is-style-outline' } ),
			paragraph( 'Type something here, then save a file of the block.' ),
			'<!-- wp:example/likes /-->',
		].join( '\n' ),
		files: {
			'src/callout/edit.js': 'what the editor shows',
			'src/callout/save.js': 'what the post stores',
			'src/callout/index.js': 'its settings, a style and a variation',
			'src/callout/word-count.js': 'a filter',
			'src/callout/style.scss': 'its look',
			'example-blocks.php': 'a style, a pattern and a category from PHP',
			'src/likes/block.json': 'a title, attributes and supports',
			'src/likes/render.php': 'a preview from the server',
			'src/likes/variations.php': 'a variation from PHP',
			'src/likes/view.js': 'what the button does, on the site',
		},
	},
	theme: {
		kind: 'themes',
		content: paragraph( 'Type something here, then save a file of the theme.' ),
		files: {
			'theme.json': 'colours and type',
			'patterns/welcome.php': 'a pattern in the inserter',
			'templates/index.html': 'a template, in Appearance > Editor',
			'parts/header.html': 'a template part, also there',
			'styles/night.json': 'a style variation, also there',
			'src/js/settings.tsx': 'a settings app, in Appearance > Acme',
			'src/css': 'its Sass',
			'assets.json': 'what is enqueued, and where',
		},
	},
};

/** Gives the project in `dir` the test tools' wp-scripts, in place of an install of its own. */
export function linkWpScripts( dir ) {
	// Browserslist looks for WordPress's config from the project.
	for ( const name of [ 'scripts', 'browserslist-config' ] ) {
		const [ target, link ] = [ tools, dir ].map( ( parent ) =>
			path.join( parent, 'node_modules', '@wordpress', name )
		);
		remove( link );
		fs.mkdirSync( path.dirname( link ), { recursive: true } );
		fs.symlinkSync( target, link, 'junction' );
	}
}

/** An example in its own folder, with the package as it is built now. */
export function openExample( name ) {
	const dir = path.join( root, 'examples', name );
	installPackage( dir );
	linkWpScripts( dir );
	return openProject( dir );
}

/** Runs `check` on the edits to the example plugin, and resolves to its exit code. */
export async function checkExample( args ) {
	const cwd = path.join( root, 'examples', 'blocks' );
	// A demo that is running has linked it already, and watches those files.
	if ( ! fs.existsSync( path.join( cwd, 'node_modules', '@wordpress', 'scripts' ) ) ) {
		linkWpScripts( cwd );
	}
	const PATH = path.join( tools, 'node_modules', '.bin' ) + path.delimiter + process.env.PATH;
	const { status } = spawnSync( process.execPath, [ CLI, 'check', '--from', 'HEAD', ...args ], {
		cwd,
		env: { ...process.env, ...( await checkEnvironment() ), PATH },
		stdio: 'inherit',
	} );
	return status ?? 2;
}

/** Runs `project`, an example or a copy of it, under `wp-block-refresh start` on a new site. */
export async function startExample( name, project, { port, onOutput } = {} ) {
	const { kind, content, flags = [] } = EXAMPLES[ name ];
	const devServer = await project.startDevServer( {
		command: ( free ) => startCommand( project, ...flags, '--port', String( free ) ),
		onOutput,
	} );
	const site = await startSite( {
		[ kind ]: [ project.dir ],
		port,
		// WordPress would otherwise cache a theme's patterns, and hide where PHP has failed.
		constants: { WP_DEVELOPMENT_MODE: 'all', WP_DEBUG_DISPLAY: true },
	} );
	const id = await site.createPost( content, { post_title: 'Block Refresh' } );
	return {
		site,
		devServer,
		editorUrl: `${ site.url }/wp-admin/post.php?post=${ id }&action=edit`,
		stop: () => Promise.all( [ devServer.stop(), site.stop() ] ),
	};
}
