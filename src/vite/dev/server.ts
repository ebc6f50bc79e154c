import type { AddressInfo } from 'node:net';
import path from 'node:path';
import { createManifestReader } from '../../assets';
import { whenWritten } from '../../shared/half-saved';
import { onExit } from '../../shared/on-exit';
import { isInside, relativePath } from '../../shared/paths';
import { bundledGlobals } from '../globals';
import { buildFolder, PREFIX, rootOf } from '../ids';
import type { Keys } from './instrument';
import { admitSite } from './origins';
import { createSaveFilter } from './saves';
import { Session } from './session';
import type { Vite } from '../vite';

export function devServer( keys: Keys ): Vite.Plugin {
	let reader: ReturnType< typeof createManifestReader >;
	let logger: Vite.Logger;
	let session: Session | undefined;
	const isNewSave = createSaveFilter();

	return {
		name: 'wp-block-refresh:dev-server',
		config( config ) {
			const root = rootOf( config );
			reader = createManifestReader( root );
			const { manifest } = reader.read();
			const site = () => ( session?.reading.manifest ?? manifest )?.site;
			const ignored = [ buildFolder( root ), path.join( root, 'vendor' ) ];
			return {
				appType: config.appType ?? 'custom',
				server: {
					cors:
						config.server?.cors === undefined
							? { origin: admitSite( site, () => logger ) }
							: undefined,
					watch: {
						ignored: [
							( file ) => ignored.some( ( folder ) => isInside( folder, file ) ),
						],
					},
				},
				optimizeDeps: {
					entries: manifest?.entries
						.filter( ( { type } ) => type === 'js' )
						.map( ( { source } ) =>
							relativePath( root, source ).replace( /[()[\]{}*?!]/g, '\\$&' )
						),
					// The packages are read before any page asks, to learn which scripts they need.
					holdUntilCrawlEnd: false,
					rolldownOptions: {
						moduleTypes: { '.js': 'jsx' },
						plugins: [ bundledGlobals() ],
					},
				},
			};
		},
		configResolved( config ) {
			( { logger } = config );
			if (
				config.plugins.some( ( { name } ) => /^vite:react-(babel|swc|oxc)/.test( name ) )
			) {
				throw new Error(
					"Remove the React plugin from your Vite config: wp-block-refresh/vite does its work, with WordPress's React."
				);
			}
		},
		configureServer( server ) {
			const { httpServer, config } = server;
			httpServer?.once( 'listening', () => {
				// Images and fonts are asked for by pages on another origin.
				config.server.origin ??= originOf( config, httpServer.address() as AddressInfo );
				const started = ( session = new Session( server, reader, keys ) );
				httpServer.once(
					'close',
					onExit( () => started.close(), [ 'SIGINT', 'SIGHUP' ] )
				);
			} );

			// Vite says "ready" when this resolves, and a page that loads before that is not hot.
			const { listen } = server;
			server.listen = async ( ...args ) => {
				const listening = await listen( ...args );
				await session?.whenIdle();
				return listening;
			};

			server.environments.client.hot.on( 'block-refresh:loaded', ( elapsed: number, page ) =>
				page.send( 'block-refresh:missed', session?.recent.inTheLast( elapsed ) ?? [] )
			);

			server.environments.client.hot.on( 'block-refresh:report', ( report: unknown ) =>
				session?.lines.hear( report )
			);

			server.middlewares.use( ( request, response, next ) => {
				const [ url, query ] = request.url!.slice( config.base.length - 1 ).split( '?' );
				if ( url === `${ PREFIX }ready` ) {
					return response.writeHead( session?.isReady ? 204 : 503 ).end();
				}
				const isUpdate = url === `${ PREFIX }update.js`;
				const text = isUpdate
					? session?.renderUpdate( new URLSearchParams( query ) )
					: session?.assets.sheets.get( url );
				if ( text === undefined ) {
					return next();
				}
				response.setHeader( 'Content-Type', isUpdate ? 'text/javascript' : 'text/css' );
				response.setHeader( 'Cache-Control', 'no-store' );
				response.end( text );
			} );
		},
		hotUpdate: {
			order: 'post',
			async handler( { type, file, modules, server } ) {
				if ( this.environment.name !== 'client' || ! session ) {
					return undefined;
				}
				await whenWritten( [ file ] );
				// A new file's first write can overtake its creation, which alone names the importers.
				return isNewSave( server, file ) || type !== 'update'
					? session.noteChange( file, modules, type === 'delete' )
					: [];
			},
		},
	};
}

function originOf( { server }: Vite.ResolvedConfig, { port }: AddressInfo ) {
	const isNamed = typeof server.host === 'string' && ! /^(0\.0\.0\.0|::)$/.test( server.host );
	const host = isNamed ? String( server.host ).replace( /^.*:.*$/, '[$&]' ) : 'localhost';
	return `${ server.https ? 'https' : 'http' }://${ host }:${ port }`;
}
