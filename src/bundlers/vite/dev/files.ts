// Which of the project's files are Vite's, and which only WordPress reads.
import fs from 'node:fs';
import path from 'node:path';
import { withSlashes } from '../../../shared/paths';
import { SCRIPT, STYLE, withoutQuery } from '../ids';
import type { Vite } from '../vite';

/** What code may name in `new URL( …, import.meta.url )`, which leaves no trace in the module graph. */
const LOADED_BY_URL = /\.(wasm|map)$/;

const nodesOf = ( server: Vite.ViteDevServer, file: string ) => [
	...( server.environments.client.moduleGraph.getModulesByFile( withSlashes( file ) ) ?? [] ),
];

/** A node with no id is a partial of a stylesheet, or a file in which Tailwind looks for class names. */
export const compiles = ( server: Vite.ViteDevServer, file: string ): boolean =>
	nodesOf( server, file ).some( ( { id } ) => id || ! SCRIPT.test( file ) );

function realFileAt( file: string ): string[] {
	try {
		return fs.statSync( file ).isFile() ? [ fs.realpathSync( file ) ] : [];
	} catch {
		return [];
	}
}

/**
 * Vite serves every file of its root but `.env` and certificates. In a WordPress project those include
 * PHP, logs, databases and `auth.json`, so it is left only the files that a page can have a use for.
 */
export function refuseOtherFiles( server: Vite.ViteDevServer ): Vite.Connect.NextHandleFunction {
	const { root, base, publicDir, assetsInclude } = server.config;

	/** The files with which Vite may answer a request. */
	async function filesOf( url: string ): Promise< string[] > {
		const { pathname } = new URL( url.replace( /^\/+/, '/' ), 'http://localhost' );
		const name = decodeURI(
			pathname.startsWith( base ) ? pathname.slice( base.length - 1 ) : pathname
		).replace( /\/+$/, '' );
		const paths = name.startsWith( '/@fs/' )
			? [ path.resolve( path.sep, name.slice( '/@fs/'.length ) ) ]
			: [ root, publicDir || root ].map( ( folder ) => path.join( folder, name ) );
		const files = paths.flatMap( realFileAt );
		if ( files.length ) {
			return files;
		}
		// As a module, a file needs no extension, and may go by an alias or an absolute path.
		const { pluginContainer } = server.environments.client;
		const resolved = await pluginContainer.resolveId( name.replace( /^\/@id\//, '' ) );
		return resolved ? realFileAt( withoutQuery( resolved.id ) ) : [];
	}
	const isForPages = ( file: string ) =>
		[ SCRIPT, STYLE, LOADED_BY_URL ].some( ( pattern ) => pattern.test( file ) ) ||
		assetsInclude( file ) ||
		file.split( path.sep ).includes( 'node_modules' ) ||
		nodesOf( server, file ).some( ( { id, importers } ) => id && importers.size );

	return async ( request, response, next ) => {
		// Vite has its own answer to a URL that cannot be decoded or resolved.
		const files = await filesOf( request.url ?? '/' ).catch( () => [] );
		if ( files.every( isForPages ) ) {
			return next();
		}
		response.writeHead( 403, { 'Content-Type': 'text/plain' } );
		response.end(
			"wp-block-refresh serves only what the project's code imports. To serve this kind of file, list it in Vite's assetsInclude."
		);
	};
}
