// Runs the bundler in a process of its own, the worker. Only a new process can load a changed config
// or another bundler, since Node and wp-scripts keep what they have loaded.
import { fork, type ChildProcess } from 'node:child_process';
import path from 'node:path';
import { readFlags, withoutFlags } from '../../project/flags';
import { SettingsWatcher } from '../../server/settings';
import { debug } from '../../shared/debug';
import { realPath } from '../../shared/paths';
import { UserError } from '../../shared/user-error';
import type { Assignment, Bundler, Order, WorkerMessage } from './messages';
import { withOwnScript } from './own-script';
import { yellow } from './print';

/** How a process ends when native code gives up: by a signal, or on Windows with one of these codes. */
const CRASHES = [
	...[ 'SIGABRT', 'SIGSEGV', 'SIGILL', 'SIGBUS', 'SIGTRAP' ],
	// Node's abort, a breakpoint, a bad address, a bad instruction, a full stack, and Rust's abort.
	...[ 134, 0x80000003, 0xc0000005, 0xc000001d, 0xc00000fd, 0xc0000409 ],
];

/** Under another spelling of its path than the project's, Node would load a package twice. */
const WORKER = realPath( path.join( __dirname, 'worker', 'index.js' ) );

class Worker {
	private readonly child: ChildProcess;
	/** Resolves to the exit code, or to the signal that ended it. */
	readonly ended: Promise< number | string >;
	/** Set if it has ended because the project cannot run on Rspack. */
	whyWebpack?: string;
	wasReady = false;

	constructor(
		readonly assignment: Assignment,
		env: NodeJS.ProcessEnv,
		isJson: boolean
	) {
		debug( 'config', `Starting a worker: ${ JSON.stringify( assignment ) }` );
		this.child = fork( WORKER, {
			cwd: assignment.root,
			env,
			// A config, a loader or a plugin may print too.
			stdio: [ 'inherit', isJson ? process.stderr.fd : 'inherit', 'inherit', 'ipc' ],
		} );
		this.child.on( 'message', ( message: WorkerMessage | null ) => {
			if ( isJson && message?.type === 'status' ) {
				console.log( JSON.stringify( message.status ) );
			}
		} );
		this.ended = new Promise( ( resolve ) =>
			this.child.once( 'exit', ( code, signal ) => resolve( signal ?? code ?? 1 ) )
		);
		void this.next( 'needs-webpack' ).then( ( { cause } ) => {
			this.whyWebpack = cause;
			return this.stop();
		} );
		void this.next( 'ready' ).then( () => ( this.wasReady = true ) );
		this.send( assignment );
	}

	/** A worker that has died gets nothing, which `ended` reports. */
	send( message: Assignment | Order ): void {
		this.child.send( message, () => {} );
	}

	next< Type extends WorkerMessage[ 'type' ] >( type: Type ) {
		return new Promise< Extract< WorkerMessage, { type: Type } > >( ( resolve ) =>
			this.child.on(
				'message',
				( it ) => Object( it ).type === type && resolve( Object( it ) )
			)
		);
	}

	/** The worker also stops by this when `start` is killed. */
	async stop(): Promise< void > {
		if ( this.child.connected ) {
			this.child.disconnect();
		}
		await this.ended;
	}
}

/** A running `start`. It restarts by itself when the config or the installed packages change. */
export class DevServerHandle {
	/** Resolves once the project has been built without errors. It rejects if `start` ends before that. */
	readonly ready: Promise< void >;
	/** Resolves to the exit code. */
	readonly ended: Promise< number >;

	private readonly settings;
	private readonly workers = new Set< Worker >();
	private serving?: Worker;
	private launches = Promise.resolve();
	private isStopped = false;
	/** Why Rspack gave up after it had taken over. Another try would make every page reload twice. */
	private whyWebpack?: string;
	private printed = new Set< string >();
	private onReady!: () => void;
	private onEnd!: ( code: number ) => void;

	constructor(
		private readonly root: string,
		private readonly args: string[]
	) {
		this.ended = new Promise( ( resolve ) => ( this.onEnd = resolve ) );
		this.ready = new Promise( ( resolve, reject ) => {
			this.onReady = resolve;
			void this.ended.then( () => reject( new UserError( 'The dev server has stopped.' ) ) );
		} );
		// The exit code says as much to a caller that does not wait for this.
		this.ready.catch( () => {} );
		this.settings = new SettingsWatcher(
			root,
			( name ) => {
				this.printNote( `${ name } changed, so the dev server restarts.` );
				void this.restart();
			},
			() => {
				// A build would fail for want of a loader, and blame the saved file.
				this.serving?.send( 'pause' );
				this.printNote(
					'node_modules has been emptied. The dev server restarts when the install has finished.'
				);
			}
		);
		void this.enqueue( { startedAt: performance.timeOrigin, isRestart: false } );
	}

	/** Resolves when the new config is in use, or has turned out broken and the old one stays. */
	restart(): Promise< void > {
		return this.enqueue( { startedAt: Date.now(), isRestart: true } );
	}

	async stop( code = 0 ): Promise< void > {
		this.isStopped = true;
		this.settings.close();
		await Promise.all( [ ...this.workers ].map( ( worker ) => worker.stop() ) );
		this.onEnd( code );
	}

	private enqueue( ...args: Parameters< DevServerHandle[ 'launch' ] > ): Promise< void > {
		return ( this.launches = this.launches.then( () => this.launch( ...args ) ) );
	}

	private get isJson(): boolean {
		return !! readFlags( this.args ).json;
	}

	private printNote( text: string ): void {
		console[ this.isJson ? 'error' : 'log' ]( yellow( text ) );
	}

	/** A restart does not repeat what the user has been told. */
	private printOnce( note?: string ): void {
		if ( note && ! this.printed.has( note ) ) {
			this.printed.add( note );
			this.printNote( note );
		}
	}

	/** @param whyWebpack Set if Rspack has had its turn. It follows the word "because". */
	private async launch(
		occasion: Pick< Assignment, 'startedAt' | 'isRestart' >,
		whyWebpack = this.whyWebpack
	): Promise< void > {
		if ( this.isStopped ) {
			return;
		}
		const { root } = this;
		let script;
		try {
			script = withOwnScript( this.args, root );
		} catch ( error ) {
			console.error( error instanceof UserError ? error.message : error );
			return this.giveUp( occasion.isRestart, 1 );
		}
		const { args, env, note } = script;
		this.printOnce( note );
		const chosen = readFlags( args ).bundler as Bundler | undefined;
		const bundler = whyWebpack ? 'webpack' : ( chosen ?? 'rspack' );
		const worker = new Worker(
			{
				...occasion,
				root,
				args: withoutFlags( args, 'bundler', 'json' ),
				bundler,
				isForced: !! chosen,
			},
			{ ...env, ...process.env },
			this.isJson
		);
		this.workers.add( worker );
		void worker.ended.then( () => this.workers.delete( worker ) );
		void worker.next( 'loaded' ).then( ( { files } ) => this.settings.add( files ) );
		void worker.next( 'ready' ).then( this.onReady );

		const outcome = await Promise.race( [ worker.next( 'configured' ), worker.ended ] );
		if ( typeof outcome !== 'object' ) {
			return this.afterEnd( worker, outcome );
		}

		// The config has loaded under webpack, which shows that the fallback was not due to a broken
		// config.
		this.printOnce( whyWebpack && `Using webpack, because ${ whyWebpack }.` );
		const previous = this.serving;
		this.serving = worker;
		await previous?.stop();
		worker.send( 'go' );
		void worker.ended.then( ( end ) => {
			if ( this.serving === worker ) {
				this.serving = undefined;
				this.launches = this.launches.then( () => this.afterEnd( worker, end, true ) );
			}
		} );
	}

	/** Decides what follows when a worker has ended by itself. It has printed its own error. */
	private async afterEnd(
		worker: Worker,
		end: number | string,
		hasServed = false
	): Promise< void > {
		const { bundler, isForced, isRestart, startedAt } = worker.assignment;
		if ( this.isStopped ) {
			return;
		}
		const hasCrashed = bundler === 'rspack' && ! isForced && CRASHES.includes( end );
		const cause = hasCrashed ? `Rspack crashed on this project (${ end })` : worker.whyWebpack;
		if ( cause ) {
			this.whyWebpack = hasServed ? cause : undefined;
			return this.launch(
				{ startedAt: worker.wasReady ? Date.now() : startedAt, isRestart },
				cause
			);
		}
		return this.giveUp( isRestart, end );
	}

	private async giveUp( isRestart: boolean, end: number | string ): Promise< void > {
		if ( this.serving ) {
			this.serving.send( 'resume' );
			this.printNote( 'The dev server keeps running on the last config that worked.' );
		} else if ( ( isRestart || this.settings.isInstalling ) && end !== 0 ) {
			this.printNote(
				'The dev server has stopped, and starts again when the config changes.'
			);
		} else {
			await this.stop( typeof end === 'number' ? end : 1 );
		}
	}
}
