// Tells each open page what changed, and prints what the pages did about it.
import type { EarlyUpdate, Greeting, PageMessage, SentChange } from '../../runtime/shared/protocol';
import { debug } from '../shared/debug';
import type { ChangeLog, LoggedChange } from './change-log';
import { SaveLines } from './save-lines';
import type { ProjectWatcher } from './watch';

/** The parts of a `ws` socket that are used here. */
export interface Socket {
	readyState: number;
	on( event: 'message', listener: ( data: unknown ) => void ): unknown;
	on( event: 'close' | 'error', listener: ( code: unknown ) => void ): unknown;
	send( text: string ): void;
	close(): void;
}

interface Page {
	socket: Socket;
	/** The hash of the build that it runs, for as long as it takes hot updates. */
	hash?: string;
	/** Called when it next tells its hash. */
	onHash?(): void;
}

/** The `readyState` of a socket that can send. */
export const OPEN = 1;
/** The bundler starts at once on what it noticed during a build. */
const NEXT_BUILD_MS = 50;
/** The code of a socket that has ended with no word from its page, which is probably still open. */
const CUT_OFF = 1006;
/** A dev server that stops cuts its sockets off first, and decides afterwards which files pages still need. */
const REMEMBER_MS = 5000;
/** A page that has to reload, or to load a chunk, cannot finish an update until the build has ended. */
const APPLY_MS = 200;
/** The rest of a build takes two seconds for a bundle of 44 MB. A plugin that hangs must not hold up Ctrl-C. */
const WRITE_MS = 5000;
const EVENT = 'block-refresh';

/** Vite's client hands a message of this shape to its listeners, and webpack's passes over it. */
const encode = ( data: SentChange ) => JSON.stringify( { type: 'custom', event: EVENT, data } );

function decode( text: unknown ): Partial< PageMessage > {
	try {
		const { event, data } = JSON.parse( String( text ) );
		return ( event === EVENT && data ) || {};
	} catch {
		return {};
	}
}

export class Pages {
	/** It knows which files were saved before the server started. */
	watcher?: ProjectWatcher;
	private readonly pages = new Set< Page >();
	private readonly lines;
	private joined = 0;
	/** Whether pages may run a build that has yet to end. */
	private isAhead = false;
	private earlyUpdatesEnded?: Promise< void >;

	constructor(
		private readonly log: ChangeLog,
		print: ( line: string ) => void
	) {
		this.lines = new SaveLines( print, () => this.open().length );
		let hasSave = false;
		log.on( 'save', () => {
			hasSave = true;
			this.lines.noteSave();
		} );
		log.on( 'settled', ( { hasErrors } ) => {
			this.isAhead = false;
			if ( hasSave && ! hasErrors ) {
				this.lines.expectReports();
			}
		} );
	}

	/** The hashes of the builds that pages run, also those of pages that have only just been cut off. */
	hashes(): string[] {
		return [ ...this.pages ].flatMap( ( { hash } ) => hash || [] );
	}

	/**
	 * Sends a hot update whose build is still running. It is not logged, since the bundler announces it too.
	 *
	 * @return Resolves when the pages have dealt with it, or have had their time.
	 */
	async sendEarly( details: EarlyUpdate ): Promise< void > {
		if ( this.earlyUpdatesEnded ) {
			return;
		}
		this.isAhead = true;
		const text = encode( { type: 'update', file: '', details, stamp: this.log.nextStamp() } );
		const answers = this.open()
			.filter( ( { hash } ) => hash === details.from )
			.map( ( page ) => {
				page.socket.send( text );
				return new Promise< void >( ( resolve ) => ( page.onHash = resolve ) );
			} );
		const timeIsUp = new Promise( ( resolve ) => setTimeout( resolve, APPLY_MS ) );
		await Promise.race( [ Promise.all( answers ), timeIsUp ] );
	}

	/** Sends no more early updates, and resolves when the builds of those that were sent are on disk. */
	endEarlyUpdates(): Promise< void > {
		return ( this.earlyUpdatesEnded ??= new Promise( ( resolve ) => {
			if ( ! this.isAhead ) {
				return resolve();
			}
			debug( 'pages', 'Stopping waits for the build that pages already run.' );
			this.log.once( 'settled', () => resolve() );
			setTimeout( resolve, WRITE_MS ).unref();
		} ) );
	}

	/** Takes in a page that has been admitted, and sends it what it has missed. */
	join( socket: Socket, greeting: Greeting ): void {
		const page: Page = { socket };
		const name = `Page ${ ++this.joined }`;
		debug( 'pages', `${ name } connected: ${ JSON.stringify( greeting ) }` );
		this.pages.add( page );

		socket.on( 'message', ( text ) => {
			const { report, hash } = decode( text );
			if ( report ) {
				debug( 'pages', `${ name } reports ${ JSON.stringify( report ) }` );
				this.lines.hear( report );
			}
			if ( typeof hash === 'string' ) {
				page.hash = hash;
				page.onHash?.();
			}
		} );
		const stopSending = this.sendChanges( greeting, ( change ) => {
			if ( socket.readyState === OPEN ) {
				debug( 'pages', `${ name } is told of ${ change.file }.` );
				socket.send( encode( change ) );
			}
		} );
		socket.on( 'close', ( code ) => {
			debug( 'pages', `${ name } has left.` );
			setTimeout(
				() => this.pages.delete( page ),
				code === CUT_OFF ? REMEMBER_MS : 0
			).unref();
			stopSending();
		} );
	}

	private open(): Page[] {
		return [ ...this.pages ].filter( ( { socket } ) => socket.readyState === OPEN );
	}

	/** What may reload a page is held back while a build runs, so that one save is at most one reload. */
	private sendChanges( greeting: Greeting, send: ( change: SentChange ) => void ): () => void {
		const { log } = this;
		const heldBack: SentChange[] = [];
		const sendHeldBack = () => log.isBuilding || heldBack.splice( 0 ).forEach( send );

		function offer( { change, build }: LoggedChange ) {
			if ( build && build !== greeting.build ) {
				return;
			}
			if ( log.isBuilding && change.type !== 'style' && change.type !== 'problem' ) {
				heldBack.push( change );
			} else {
				send( change );
			}
		}

		// A new PHP file can set off a build before the bundler has noticed the `block.json` that names it.
		function release() {
			if ( heldBack.some( ( { file } ) => file.endsWith( '.php' ) ) ) {
				setTimeout( sendHeldBack, NEXT_BUILD_MS ).unref();
			} else {
				sendHeldBack();
			}
		}

		log.missed( greeting.missed, greeting.stamp ).forEach( offer );
		void this.watcher
			?.changesBeforeStart( Date.now() - greeting.missed )
			.then( ( changes ) =>
				changes.forEach( ( it ) => offer( { change: { ...it, stamp: log.stamp } } ) )
			);
		log.on( 'change', offer ).on( 'settled', release );
		return () => void log.off( 'change', offer ).off( 'settled', release );
	}
}
