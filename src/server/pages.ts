// Tells each open page what changed, and hears what it did about it.
import type {
	EarlyUpdate,
	Greeting,
	PageMessage,
	SentChange,
	ServerMessage,
} from '../../runtime/shared/protocol';
import { debug } from '../shared/debug';
import type { ChangeLog, LoggedChange, Save } from './change-log';
import { printable } from './outcomes';
import type { Statuses } from './statuses';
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
	url: string;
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

/** A checkout may change thousands, and a save may take many messages. */
const MAX_FILES = 20;
/**
 * These are sent at once, the last because it has to come before the hot update. All others may reload a
 * page, and wait for the end of the build.
 */
const URGENT = [ 'style', 'build', 'problem', 'unswappable' ];

/** Vite's client hands a message of this shape to its listeners, and webpack's passes over it. */
function encode( save: Save | undefined, changes: SentChange[], isLast: boolean ): string {
	const files = [ ...( save?.files ?? [] ) ]
		.slice( 0, MAX_FILES )
		.map( ( [ name, kind ] ) => ( { name, kind } ) );
	const data: ServerMessage = { save: save && { id: save.id, files }, changes, isLast };
	return JSON.stringify( { type: 'custom', event: EVENT, data } );
}

/** Reads the greeting of a page that has sent it in its socket's URL. */
export const greetingIn = ( query: URLSearchParams ): Greeting => ( {
	url: query.get( 'url' ) ?? '',
	missed: Number( query.get( 'missed' ) ),
	stamp: Number( query.get( 'stamp' ) ) || undefined,
	build: query.get( 'build' ) ?? undefined,
} );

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
	private joined = 0;
	/** Whether pages may run a build that has yet to end. */
	private isAhead = false;
	private earlyUpdatesEnded?: Promise< void >;

	constructor(
		private readonly log: ChangeLog,
		private readonly statuses: Statuses
	) {
		log.on( 'save', ( save ) => statuses.open( save ) );
		log.on( 'settled', ( save ) => {
			this.isAhead = false;
			statuses.expect( save, this.open() );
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
	async sendEarly( hash: string, early: EarlyUpdate ): Promise< void > {
		if ( this.earlyUpdatesEnded ) {
			return;
		}
		this.isAhead = true;
		const stamp = this.log.nextStamp();
		const change = { type: 'build', file: '', hash, early, stamp } as const;
		const text = encode( this.log.save, [ change ], false );
		const answers = this.open()
			.filter( ( page ) => page.hash === early.from )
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
		const page: Page = { socket, url: printable( greeting.url ) };
		const name = `Page ${ ++this.joined }`;
		debug( 'pages', `${ name } connected: ${ JSON.stringify( greeting ) }` );
		this.pages.add( page );

		socket.on( 'message', ( text ) => {
			const { answer, hash } = decode( text );
			if ( answer ) {
				debug( 'pages', `${ name } answers ${ JSON.stringify( answer ) }` );
				this.statuses.hear( page, answer );
			}
			if ( typeof hash === 'string' ) {
				page.hash = hash;
				page.onHash?.();
			}
		} );
		const stopSending = this.sendChanges( greeting, ( save, changes, isLast ) => {
			if ( socket.readyState === OPEN ) {
				for ( const { file } of changes.filter( ( it ) => it.file ) ) {
					debug( 'pages', `${ name } is told of ${ file }.` );
				}
				socket.send( encode( save, changes, isLast ) );
			}
		} );
		socket.on( 'close', ( code ) => {
			debug( 'pages', `${ name } has left.` );
			setTimeout(
				() => this.pages.delete( page ),
				code === CUT_OFF ? REMEMBER_MS : 0
			).unref();
			stopSending();
			this.statuses.forget( page );
		} );
	}

	private open(): Page[] {
		return [ ...this.pages ].filter( ( { socket } ) => socket.readyState === OPEN );
	}

	/** What may reload a page is held back while a build runs, so that one save is at most one reload. */
	private sendChanges(
		greeting: Greeting,
		send: ( ...message: Parameters< typeof encode > ) => void
	): () => void {
		const { log } = this;
		const heldBack = new Map< Save | undefined, SentChange[] >();
		const isForPage = ( { build }: LoggedChange ) => ! build || build === greeting.build;

		function holdBack( save: Save | undefined, ...changes: SentChange[] ) {
			heldBack.set( save, heldBack.get( save ) ?? [] );
			heldBack.get( save )!.push( ...changes );
		}

		function sendHeldBack() {
			if ( ! log.isBuilding ) {
				heldBack.forEach( ( changes, save ) => send( save, changes, true ) );
				heldBack.clear();
			}
		}

		function offer( logged: LoggedChange ) {
			const { change, save } = logged;
			if ( isForPage( logged ) && URGENT.includes( change.type ) ) {
				send( save, [ change ], ! save );
			} else if ( isForPage( logged ) ) {
				holdBack( save, change );
			}
		}

		// A new PHP file can set off a build before the bundler has noticed the `block.json` that names it.
		function release( save: Save ) {
			holdBack( save );
			const isBuilt = [ ...save.files.values() ].includes( 'source' );
			if (
				isBuilt &&
				heldBack.get( save )!.some( ( { file } ) => file.endsWith( '.php' ) )
			) {
				setTimeout( sendHeldBack, NEXT_BUILD_MS ).unref();
			} else {
				sendHeldBack();
			}
		}

		for ( const logged of log.missed( greeting.missed, greeting.stamp ).filter( isForPage ) ) {
			if ( log.isBuilding ) {
				holdBack( logged.save );
				offer( logged );
			} else {
				holdBack( logged.save, logged.change );
			}
		}
		sendHeldBack();
		void this.watcher?.changesBeforeStart( Date.now() - greeting.missed ).then( ( changes ) => {
			changes.forEach( ( it ) => holdBack( undefined, { ...it, stamp: log.stamp } ) );
			sendHeldBack();
		} );
		log.on( 'change', offer ).on( 'settled', release );
		return () => void log.off( 'change', offer ).off( 'settled', release );
	}
}
