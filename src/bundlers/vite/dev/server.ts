import type { AddressInfo } from 'node:net';
import path from 'node:path';
import type { Greeting } from '../../../../runtime/shared/protocol';
import { CONNECT_FOLDER, createManifestReader } from '../../../project/assets';
import { resolveProject } from '../../../project';
import { PageServer } from '../../../server';
import { whenWritten } from '../../../shared/half-saved';
import { isInside, relativePath } from '../../../shared/paths';
import { bundledGlobals } from '../globals';
import { buildFolder, PREFIX, rootOf, RUNTIME_URL } from '../ids';
import { assetUrlsAsInProduction } from './asset-urls';
import { compiles, refuseOtherFiles } from './files';
import type { Keys } from './instrument';
import { createSaveFilter } from './saves';
import { Session } from './session';
import type { Vite } from '../vite';

/** Vite's type has no room for the null that the cors package expects. */
const NO_ERROR = null as unknown as Error;

export function devServer( keys: Keys, watchFiles: string[] ): Vite.Plugin[] {
	let reader: ReturnType< typeof createManifestReader >;
	let pageServer: PageServer;
	let session: Session | undefined;
	const isNewSave = createSaveFilter();

	const plugin: Vite.Plugin = {
		name: 'wp-block-refresh:dev-server',
		config( config ) {
			const root = rootOf( config );
			reader = createManifestReader( root );
			const { manifest } = reader.read();
			const site = () => ( session?.reading.manifest ?? manifest )?.site;
			const ignored = [
				buildFolder( root ),
				path.join( root, 'vendor' ),
				path.join( root, CONNECT_FOLDER ),
			];
			return {
				appType: config.appType ?? 'custom',
				server: {
					cors:
						config.server?.cors === undefined
							? {
									origin: ( origin, answer ) =>
										answer( NO_ERROR, admits( pageServer, origin, site() ) ),
								}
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
			const { root, logger } = config;
			const { usePolling, interval = 100 } = config.server.watch ?? {};
			const locations = {
				output: { path: buildFolder( root ) },
				watchOptions: { poll: usePolling ? interval : undefined },
				devServer: { watchFiles },
			};
			const project = resolveProject( {
				root: path.resolve( root ),
				configs: [ locations ],
			} );
			const started = ( pageServer = new PageServer( project, logger ) );

			httpServer?.once( 'listening', () => {
				// Images and fonts are asked for by pages on another origin.
				config.server.origin ??= originOf( config, httpServer.address() as AddressInfo );
				const own = ( session = new Session( server, started, reader, keys ) );
				started.onStop( () => own.close() );
				const base = config.server.origin + config.base.replace( /\/$/, '' );
				started.start( {
					httpServer,
					signals: [ 'SIGINT', 'SIGHUP' ],
					bundler: { compiles: ( file ) => compiles( server, file ) },
					// A module runs once, so these do nothing on a page that enqueue.php gave them to.
					clients: [ '/@vite/client', RUNTIME_URL ].map( ( url ) => ( {
						file: base + url,
						attributes: { type: 'module' },
					} ) ),
				} );
			} );

			// Vite says "ready" when this resolves, and a page that loads before that is not hot.
			const { listen } = server;
			server.listen = async ( ...args ) => {
				const listening = await listen( ...args );
				await session?.whenIdle();
				return listening;
			};

			// Vite admits a socket by a token in its client, which only an admitted origin can load.
			server.ws.on( 'block-refresh:join', ( greeting: Greeting, { socket } ) =>
				started.pages.join( socket, {
					url: String( greeting?.url ),
					missed: Number( greeting?.missed ),
				} )
			);

			server.middlewares.use( refuseOtherFiles( server ) );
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
	return [ plugin, assetUrlsAsInProduction( () => pageServer.buildFiles ) ];
}

/** Admits the site that assets.json names now, or else this machine, as Vite does by default. */
function admits( { admission }: PageServer, origin?: string, site?: string ): boolean {
	const rules = { sites: site ? [ site ] : [], admitsLoopback: ! site };
	const isAdmitted = admission.admits( { origin }, rules );
	if ( origin && ! isAdmitted ) {
		const quoted = JSON.stringify( origin );
		admission.explainRefusal(
			origin,
			`Refused ${ quoted }. If that is your site, put "site": ${ quoted } under "config" in assets.json.`
		);
	}
	return isAdmitted;
}

function originOf( { server }: Vite.ResolvedConfig, { port }: AddressInfo ) {
	const isNamed = typeof server.host === 'string' && ! /^(0\.0\.0\.0|::)$/.test( server.host );
	const host = isNamed ? String( server.host ).replace( /^.*:.*$/, '[$&]' ) : 'localhost';
	return `${ server.https ? 'https' : 'http' }://${ host }:${ port }`;
}
