// The part of a dev server that knows no bundler: it watches the project's files,
// keeps the log of changes, admits pages and talks to them. A bundler adds its own changes to
// the log, and hands over the sockets of its HTTP server.
import type { AddressInfo, Server } from 'node:net';
import type { ServerAddress } from '../../runtime/shared/protocol';
import type { ClientScript } from '../project/assets';
import type { Project } from '../project';
import { publishAddress } from './address';
import { Admission } from './admission';
import { BuildFiles } from './build-files';
import { ChangeLog } from './change-log';
import { ConnectFolder } from './connect-folder';
import { onExit } from './on-exit';
import { Pages } from './pages';
import { findPhpSyntaxError } from './php-syntax';
import { Problems } from './problems';
import { Statuses, type Status } from './statuses';
import { checkThemeJson } from './theme-json';
import { ProjectWatcher, type Bundler } from './watch';

export interface Logger {
	info( line: string ): void;
	warn( line: string ): void;
	/** Gets each status of each save, for a program to read. */
	onStatus?( status: Status ): void;
}

interface Listening {
	/** The page server stops when this emits `close`, or when the process ends. */
	httpServer: Server;
	/** The signals that the dev server does not turn into an orderly exit by itself. */
	signals: NodeJS.Signals[];
	/** The `server.json` files to keep, and what they say of the server. */
	address?: { files: string[] } & Pick< ServerAddress, 'port' | 'isPlain' >;
	bundler?: Bundler;
	/** The scripts that connect a page, for the line of PHP that `init` adds. */
	clients?: ClientScript[];
}

export class PageServer {
	readonly log = new ChangeLog();
	readonly pages: Pages;
	readonly admission: Admission;
	readonly problems: Problems;
	readonly buildFiles: BuildFiles;
	private readonly cleanUps: Array< () => void > = [];

	constructor(
		readonly project: Project,
		readonly logger: Logger = console
	) {
		const statuses = new Statuses( {
			print: ( line ) => logger.info( line ),
			onStatus: logger.onStatus,
			findFault: ( files ) => findPhpSyntaxError( files, project ),
		} );
		this.pages = new Pages( this.log, statuses );
		const warn = ( line: string ) => logger.warn( line );
		this.admission = new Admission( warn );
		this.problems = new Problems( this.log, warn );
		this.buildFiles = new BuildFiles( project.root, this.log, this.problems, warn );
		checkThemeJson( project, this.log, this.problems );
	}

	/** Has files removed or put back at the end, unless another server has taken the folder over. */
	onStop( cleanUp: () => void ): void {
		this.cleanUps.push( cleanUp );
	}

	/** A full or read-only disk must not keep the process from ending, or skip the other steps. */
	private cleanUp(): void {
		for ( const step of this.cleanUps.splice( 0 ) ) {
			try {
				step();
			} catch ( error ) {
				this.logger.warn(
					`[block-refresh] Could not tidy the build folder (${ error }). Delete it before you build for a release.`
				);
			}
		}
	}

	/** Call it once the HTTP server listens. From then on no save is missed. */
	start( { httpServer, signals, address, bundler, clients = [] }: Listening ): void {
		const { project, buildFiles } = this;
		const { files = [], ...where } = address ?? {};
		const { token } = this.admission;
		const withdrawAddress = publishAddress( files, { ...where, token }, this );
		const watcher = new ProjectWatcher( project, this.log, {
			bundler,
			isOwn: ( file ) => buildFiles.hasWritten( file ),
			warn: ( line ) => this.logger.warn( line ),
		} );
		this.pages.watcher = watcher;
		const connectFolder =
			project.connectFolder === undefined
				? undefined
				: new ConnectFolder( project.connectFolder, buildFiles, {
						variant: project.variant,
						address: httpServer.address() as AddressInfo,
						scripts: clients,
					} );

		const stop = () => {
			watcher.close();
			buildFiles.close();
			if ( withdrawAddress() ) {
				this.cleanUp();
			}
			connectFolder?.close();
		};
		httpServer.once( 'close', onExit( stop, signals ) );
	}
}
