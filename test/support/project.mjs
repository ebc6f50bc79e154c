import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { remove, root, scratchFolder, toolchain, tools } from './folders.mjs';
import { freePort, run, startServer } from './processes.mjs';

const SLOW_SAVE_MS = 200;

const readJson = ( ...names ) => JSON.parse( fs.readFileSync( path.join( ...names ), 'utf8' ) );

/** The command that runs the program of an installed package, such as `@wordpress/scripts`. */
export function toolCommand( name, ...args ) {
	const dir = [ toolchain, tools, root ]
		.map( ( parent ) => path.join( parent, 'node_modules', name ) )
		.find( ( folder ) => fs.existsSync( folder ) );
	const { bin } = readJson( dir, 'package.json' );
	const file = typeof bin === 'string' ? bin : Object.values( bin )[ 0 ];
	return [ process.execPath, path.join( dir, file ), ...args ];
}

export const wpScripts = ( ...args ) => toolCommand( '@wordpress/scripts', ...args );

/** `wp-block-refresh start`: the project's own, or else the checkout's, as npx would fetch one. */
export function startCommand( project, ...args ) {
	const program = [ project.path( 'node_modules/wp-block-refresh' ), root ]
		.map( ( folder ) => path.join( folder, 'dist', 'src', 'cli', 'index.js' ) )
		.find( ( file ) => fs.existsSync( file ) );
	return [ process.execPath, program, 'start', ...args ];
}

/** Copies the built package into a project. Through a link, loaders would take it for source. */
export function installPackage( dir ) {
	const target = path.join( dir, 'node_modules', 'wp-block-refresh' );
	remove( target );
	for ( const name of [ 'package.json', ...readJson( root, 'package.json' ).files ] ) {
		if ( fs.existsSync( path.join( root, name ) ) ) {
			fs.cpSync( path.join( root, name ), path.join( target, name ), { recursive: true } );
		}
	}
}

/**
 * Watchers may take a file from the last few seconds for a change, and would build again. The
 * bundler's watcher takes a round time as a sign of a coarse clock, and then distrusts new folders too.
 */
export function backdate( dir ) {
	const past = new Date( Date.now() - 60_000 );
	past.setMilliseconds( 555 );
	for ( const name of [ '.', ...fs.readdirSync( dir, { recursive: true } ) ] ) {
		fs.utimesSync( path.join( dir, name ), past, past );
	}
}

/** Helpers for the project in `dir`. Paths are relative to it. Lines of text are written with `eol`. */
export function openProject( dir, { eol = '\n' } = {} ) {
	const servers = [];
	const toDisk = ( text ) => text.replaceAll( '\n', eol );

	/** The text of a file after an edit. One that changes nothing is an error. */
	function edited( file, search, replacement ) {
		const before = project.read( file ).replaceAll( eol, '\n' );
		const after = before.replace(
			search,
			typeof replacement === 'function' ? replacement : () => replacement
		);
		if ( after === before ) {
			throw new Error( `Replacing ${ search } changes nothing in ${ file }:\n${ before }` );
		}
		return after;
	}

	const project = {
		dir,
		path: ( file ) => path.join( dir, file ),
		exists: ( file ) => fs.existsSync( project.path( file ) ),
		read: ( file ) => fs.readFileSync( project.path( file ), 'utf8' ),
		/** Takes a map from path to text, to an object for JSON, or to null to delete. */
		write( files ) {
			for ( const [ file, content ] of Object.entries( files ) ) {
				if ( content === null ) {
					remove( project.path( file ) );
					continue;
				}
				const isText = typeof content === 'string';
				fs.mkdirSync( path.dirname( project.path( file ) ), { recursive: true } );
				fs.writeFileSync(
					project.path( file ),
					Buffer.isBuffer( content )
						? content
						: toDisk( isText ? content : JSON.stringify( content, null, '\t' ) )
				);
			}
		},
		/** Replaces the first match in a file, with a text or with what a function makes of it. */
		edit( file, search, replacement ) {
			project.write( { [ file ]: edited( file, search, replacement ) } );
		},
		/** An edit as a busy disk makes it: the file is empty for a while. */
		async editSlowly( file, search, replacement ) {
			const after = edited( file, search, replacement );
			const descriptor = fs.openSync( project.path( file ), 'w' );
			await delay( SLOW_SAVE_MS );
			fs.writeSync( descriptor, toDisk( after ) );
			fs.closeSync( descriptor );
		},
		/** Runs a command here, such as `wpScripts( 'build' )`, and returns what it printed. */
		run: ( argv, options ) => run( argv, { cwd: dir, ...options } ),
		/**
		 * Starts a dev server on a free port, `wp-scripts start --hot` by default, and waits for
		 * its first build. Resolves to `{ port, output(), waitFor( pattern ), stop() }`.
		 */
		async startDevServer( {
			command = ( port ) => wpScripts( 'start', '--hot', '--port', String( port ) ),
			ready = /compiled (successfully|with)|ready in/,
			port,
			...options
		} = {} ) {
			port ??= await freePort();
			const server = await startServer( command( port ), { cwd: dir, ready, ...options } );
			servers.push( server );
			return { ...server, port };
		},
		/** Stops its dev servers and deletes it. */
		async remove() {
			await Promise.all( servers.map( ( server ) => server.stop() ) );
			remove( dir );
		},
	};
	return project;
}

/** A scratch project with these files, a package.json if they have none, and the built package. */
export function createProject( files, { name = 'project', parent, withPackage = true, eol } = {} ) {
	const project = openProject( scratchFolder( name, parent ), { eol } );
	project.write( {
		'package.json': { name: name.replace( /[^\w.-]/g, '-' ), private: true },
		...files,
	} );
	if ( withPackage ) {
		installPackage( project.dir );
	}
	backdate( project.dir );
	return project;
}

/** What `create-block` makes in `folder`, a project. */
export async function createBlock( folder, slug, ...args ) {
	// It ends by installing wp-scripts, which resolves from here already.
	folder.write( { 'bin/npm': '#!/bin/sh\necho 10.9.0\n', 'bin/npm.cmd': '@echo 10.9.0\r\n' } );
	fs.chmodSync( folder.path( 'bin/npm' ), 0o755 );
	await folder.run( toolCommand( '@wordpress/create-block', slug, ...args ), {
		env: { PATH: folder.path( 'bin' ) + path.delimiter + process.env.PATH },
	} );
	return openProject( folder.path( slug ) );
}

/** The PHP of a plugin that registers every block in its build folder, as create-block's does. */
export const BLOCKS_PLUGIN = `<?php
/**
 * Plugin Name: Blocks under test
 */
add_action( 'init', function () {
	foreach ( glob( __DIR__ . '/build/*/block.json' ) as $file ) {
		register_block_type( $file );
	}
} );
`;
