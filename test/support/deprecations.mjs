// For tests of `deprecate`: a project in git, and WordPress's own parser as the judge of the result.
import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { build } from 'esbuild';
import { vi } from 'vitest';
import { readFolder, root } from './folders.mjs';
import { openProject } from './project.mjs';

const CLI = path.join( root, 'dist/src/cli' );
const command = createRequire( import.meta.url )( path.join( CLI, 'deprecate/index.js' ) );

async function runHere( dir, args ) {
	const cwd = vi.spyOn( process, 'cwd' ).mockReturnValue( dir );
	const log = vi.spyOn( console, 'log' ).mockImplementation( () => {} );
	try {
		const status = await command.deprecate( args );
		return { status, output: `${ log.mock.calls.join( '\n' ) }\n` };
	} catch ( error ) {
		// The stack of an error for the user is its message alone.
		return { status: 1, output: `${ error.stack }\n` };
	} finally {
		[ cwd, log ].forEach( ( spy ) => spy.mockRestore() );
	}
}

/** Commits `files` to a new repository in `dir`. The project is in its subfolder `folder`. */
export function createRepository( dir, files, folder = '.' ) {
	const project = openProject( path.join( dir, folder ) );
	const settings = [ 'user.name=Test', 'user.email=test@example.com', 'commit.gpgsign=false' ];
	const git = ( ...args ) =>
		execFileSync( 'git', [ ...settings.flatMap( ( it ) => [ '-c', it ] ), ...args ], {
			cwd: dir,
			stdio: 'pipe',
		} ).toString();
	const commit = () => {
		git( 'add', '--all' );
		git( 'commit', '--quiet', '--no-verify', '--message', 'Save' );
	};
	fs.mkdirSync( project.dir, { recursive: true } );
	project.write( { 'package.json': { private: true }, ...files } );
	git( 'init', '--quiet', '--template=' );
	commit();

	return {
		...project,
		git,
		commit,
		/** The bytes of every file, to compare before and after. */
		contents: () =>
			Object.fromEntries(
				Object.entries( readFolder( project.dir ) ).filter(
					( [ file ] ) => ! file.startsWith( '.git/' )
				)
			),
		/**
		 * Runs the command, with `--no-check` unless `options.check` is set. Only `options` for the
		 * process make it worth starting Node again. Without them, the result is a promise.
		 */
		deprecate( given, options ) {
			const args = options?.check ? given : [ '--no-check', ...given ];
			if ( ! options ) {
				return runHere( project.dir, args );
			}
			const { status, stdout, stderr } = spawnSync(
				process.execPath,
				[ path.join( CLI, 'index.js' ), 'deprecate', ...args ],
				{ cwd: project.dir, encoding: 'utf8', ...options }
			);
			return { status, output: stdout + stderr };
		},
	};
}

/** Bundles an entry for a page that has `window.wp`. Files that match `leftOut` become empty. */
export async function bundle( page, dir, contents, leftOut = /\.s?css$/ ) {
	const globalOf = ( name ) =>
		name.replace( '@wordpress/', '' ).replace( /-(\w)/g, ( _, next ) => next.toUpperCase() );
	const wordpress = {
		name: 'wordpress',
		setup( { onResolve, onLoad } ) {
			onResolve( { filter: leftOut }, () => ( { path: '{}', namespace: 'global' } ) );
			onResolve( { filter: /^react$/ }, () => ( { path: 'React', namespace: 'global' } ) );
			onResolve( { filter: /^@wordpress\/[\w-]+$/ }, ( { path: name } ) =>
				page.window.wp[ globalOf( name ) ]
					? { path: `wp.${ globalOf( name ) }`, namespace: 'global' }
					: undefined
			);
			onLoad( { filter: /./, namespace: 'global' }, ( { path: value } ) => ( {
				contents: `module.exports = ${ value };`,
			} ) );
		},
	};
	const { outputFiles } = await build( {
		stdin: { contents, resolveDir: dir },
		bundle: true,
		write: false,
		loader: { '.js': 'jsx', '.svg': 'dataurl' },
		define: { 'process.env.NODE_ENV': '"production"' },
		plugins: [ wordpress ],
		logLevel: 'silent',
	} );
	return outputFiles[ 0 ].text;
}

/** Runs a bundle as a page load would: with none of the blocks that an earlier one registered. */
export function register( page, code ) {
	const { blocks } = page.window.wp;
	blocks.getBlockTypes().forEach( ( { name } ) => blocks.unregisterBlockType( name ) );
	page.run( code );
}

/** What WordPress makes of the markup of one block. */
export function parseBlock( page, markup ) {
	const [ { isValid, attributes, innerBlocks } ] = page.window.wp.blocks.parse( markup );
	const plain = JSON.parse( JSON.stringify( attributes ) );
	return { isValid, attributes: plain, innerCount: innerBlocks.length };
}
