// Knows each page's status for each save, and passes on what is new: as lines for people, and as
// objects for programs. A save is concluded when every page that was told of it has answered or left.
import type { Outcome, PageStatus } from '../../runtime/shared/protocol';
import type { Failure, Save } from './change-log';
import { asLine, printable, readAnswer, worstOf } from './outcomes';

/** What `start --json` prints. */
export interface Status {
	save: number;
	files: string[];
	status: PageStatus | 'built' | 'unused' | 'no-page';
	/** The address of the page that has this status. It is null if the server has found it out. */
	page: string | null;
	message: string;
	/** This is the verdict on the save, and no more is expected. A later one may still correct it. */
	final: boolean;
}

type Verdict = Pick< Status, 'status' | 'page' | 'message' >;

export interface Page {
	url: string;
}

interface Output {
	print( line: string ): void;
	onStatus?( status: Status ): void;
	/** Looks for a fault that the open pages may not have met. */
	findFault( files: string[] ): Promise< Failure | undefined >;
}

interface Progress {
	save: Save;
	outcomes: Map< Page, Outcome[] >;
	/** The pages that have more to say. */
	awaited: Set< Page >;
	/** Undefined until the save is built. */
	hadPages?: boolean;
	faultSearch?: 'running' | 'done';
	/** The terminal has said what became of the save, which a wait does not. */
	hasLine?: boolean;
	/** What has been passed on last, as JSON. */
	last?: string;
}

/** A page may correct its status long after a save, as when a reload has waited. */
const MAX_SAVES = 100;
const MAX_NAMES = 4;
/** A page that is frozen, or paused in a debugger, is named after this long. It is still waited for. */
const SLOW_MS = 5000;

const namesOf = ( { files }: Save ) => [ ...files.keys() ];

function list( save: Save ): string {
	const names = namesOf( save );
	const rest = names.length - MAX_NAMES;
	const shown = printable( names.slice( 0, MAX_NAMES ).join( ', ' ) );
	return shown + ( rest > 0 ? ` and ${ rest } more` : '' );
}

/** The files to add to a line that names none of them. */
const unnamed = ( save: Save, text: string ) =>
	namesOf( save ).some( ( name ) => text.includes( name ) ) ? '' : list( save );

/** A verdict is that of one page or of none, but the warnings of all belong to it. */
function withRemarks( verdict: Verdict, { outcomes }: Progress ): Verdict {
	const remarks = [ ...outcomes.values() ]
		.flat()
		.filter( ( { status } ) => ! status )
		.map( ( it ) => asLine( it ) )
		.filter( ( line ) => ! verdict.message.includes( line ) );
	return { ...verdict, message: [ verdict.message, ...new Set( remarks ) ].join( '\n' ) };
}

export class Statuses {
	private readonly saves = new Map< unknown, Progress >();
	/** What pages have said apart from any save, since the last one. */
	private readonly remarks = new Set< string >();
	private hasAdvisedToOpen = false;

	constructor( private readonly output: Output ) {}

	/** A page may answer while the save is still being built. */
	open( save: Save ): void {
		this.remarks.clear();
		this.saves.set( save.id, { save, outcomes: new Map(), awaited: new Set() } );
		if ( this.saves.size > MAX_SAVES ) {
			this.saves.delete( this.saves.keys().next().value );
		}
	}

	/** The save has been built, and these pages are about to be sent the rest of it. */
	expect( save: Save, pages: Page[] ): void {
		const progress = this.saves.get( save.id )!;
		progress.hadPages = pages.length > 0;
		pages.forEach( ( page ) => progress.awaited.add( page ) );
		this.printFailure( progress );
		setTimeout( () => this.nameSlowPage( progress ), SLOW_MS ).unref();
		this.conclude( progress );
	}

	/** @param sent What the page has sent, which may be anything. */
	hear( page: Page, sent: unknown ): void {
		const { save, outcomes, isFinal } = readAnswer( sent );
		const progress = this.saves.get( save );
		if ( ! progress ) {
			const news = outcomes
				.map( ( it ) => asLine( it ) )
				.filter( ( it ) => ! this.remarks.has( it ) );
			news.forEach( ( line ) => this.remarks.add( line ) );
			return news.forEach( ( line ) => this.say( line ) );
		}
		// A page that came later is sent the save in case it has missed it. Usually it has not.
		if (
			! outcomes.length &&
			! progress.awaited.has( page ) &&
			! progress.outcomes.has( page )
		) {
			return;
		}
		this.printNews( progress, outcomes );
		progress.outcomes.set( page, outcomes );
		progress.awaited[ isFinal ? 'delete' : 'add' ]( page );

		const own = this.verdictOf( progress, page );
		const isDone = progress.hadPages !== undefined && ! progress.awaited.size;
		if ( own && ! ( isDone && progress.outcomes.size === 1 && ! progress.save.failure ) ) {
			this.emit( progress, own, false );
		}
		this.conclude( progress );
	}

	/** The page has been closed, or is loading again. */
	forget( page: Page ): void {
		for ( const progress of this.saves.values() ) {
			if ( progress.awaited.delete( page ) ) {
				const outcomes = progress.outcomes.get( page ) ?? [];
				const status = worstOf( outcomes )?.status;
				if ( ! status || status === 'waiting' ) {
					progress.outcomes.delete( page );
				}
				this.conclude( progress );
			}
		}
	}

	/** Several pages often do the same, and a page may do one thing for several saves, the newest first. */
	private printNews( progress: Progress, outcomes: Outcome[] ): void {
		const { save } = progress;
		const known = [ ...this.saves.values() ]
			.filter( ( it ) => it.save.id >= save.id )
			.flatMap( ( it ) => [ ...it.outcomes.values() ].flat() );
		for ( const outcome of outcomes ) {
			const { status, text } = outcome;
			if ( ! known.some( ( it ) => it.text === text ) ) {
				const files = status && unnamed( save, text );
				const time = status === 'applied' ? performance.now() - save.startedAt : undefined;
				this.say( asLine( outcome, { files, time } ) );
			}
			progress.hasLine ||= !! status && status !== 'waiting';
		}
	}

	private verdictOf( { save, outcomes, awaited }: Progress, page: Page ): Verdict | undefined {
		const own = outcomes.get( page )!;
		const status = worstOf( own )?.status;
		const lines = own.map( ( outcome ) => asLine( outcome ) );
		if ( status ) {
			return { status, page: page.url, message: lines.join( '\n' ) };
		}
		const message = [ `Nothing on this page changed (${ list( save ) }).`, ...lines ].join(
			'\n'
		);
		return awaited.has( page ) ? undefined : { status: 'unchanged', page: page.url, message };
	}

	private conclude( progress: Progress ): void {
		const { save, outcomes, awaited, hadPages, faultSearch } = progress;
		// The first build, and what the server does by itself, are nobody's save.
		const isReady = hadPages !== undefined && ! awaited.size && faultSearch !== 'running';
		if ( ! isReady || ! save.files.size ) {
			return;
		}
		const worst = worstOf(
			[ ...outcomes.keys() ].map( ( page ) => this.verdictOf( progress, page )! )
		);
		if ( save.failure ) {
			const message = `${ save.failure.text }\n${ save.failure.error ?? '' }`.trim();
			return this.emit( progress, { status: 'failed', page: null, message }, true );
		}
		const isUnseen = ! worst || worst.status === 'unchanged';
		// An editor renders its previews again for any PHP, whether or not they load it.
		const mayBeUnread =
			worst?.status === 'applied' && namesOf( save ).some( ( it ) => it.endsWith( '.php' ) );
		if ( ! faultSearch && ( isUnseen || mayBeUnread ) ) {
			return void this.searchForFault( progress );
		}
		if ( ! isUnseen ) {
			return this.emit( progress, worst, true );
		}
		const verdict = this.describeUnseen( progress, worst );
		if ( ! progress.hasLine ) {
			this.say( verdict.message );
			progress.hasLine = true;
		}
		this.emit( progress, verdict, true );
	}

	private printFailure( progress: Progress ): void {
		const { save } = progress;
		if ( save.failure && save.files.size ) {
			this.say( asLine( save.failure, { files: unnamed( save, save.failure.text ) } ) );
			progress.hasLine = true;
		}
	}

	private async searchForFault( progress: Progress ): Promise< void > {
		const { save } = progress;
		progress.faultSearch = 'running';
		save.failure = await this.output.findFault( namesOf( save ) );
		progress.faultSearch = 'done';
		this.printFailure( progress );
		this.conclude( progress );
	}

	/** The verdict on a save that no page shows. */
	private describeUnseen( { save, hadPages }: Progress, unchanged?: Verdict ): Verdict {
		const kinds = [ ...save.files.values() ];
		const isBuilt = kinds.includes( 'source' );
		const files = list( save );
		if ( kinds.every( ( kind ) => kind === 'unused' ) ) {
			const message = `The build does not use ${ files }.`;
			return { status: 'unused', page: null, message };
		}
		const start = `${ isBuilt ? 'Built' : 'Saved' } ${ files }.`;
		if ( unchanged ) {
			const message = `${ start } Nothing changed on the open pages.`;
			return { status: 'unchanged', page: null, message };
		}
		const advice = this.hasAdvisedToOpen
			? ''
			: ' Open or reload a page of the site that uses this project.';
		this.hasAdvisedToOpen ||= ! hadPages;
		const why = hadPages
			? 'The page closed before it had an answer.'
			: `No page is connected.${ advice }`;
		const status = isBuilt ? 'built' : 'no-page';
		return { status, page: null, message: `${ start } ${ why }` };
	}

	private nameSlowPage( progress: Progress ): void {
		const { save, outcomes, awaited, hasLine } = progress;
		const [ page ] = awaited;
		const hasWord = hasLine || [ ...outcomes.values() ].flat().some( ( it ) => it.status );
		if ( page && ! hasWord && save.files.size ) {
			const message = `Waiting for ${ page.url } to answer (${ list( save ) }).`;
			this.say( message );
			const verdict = { status: 'waiting', page: page.url, message } as const;
			this.emit( progress, verdict, false );
		}
	}

	private emit( progress: Progress, given: Verdict, final: boolean ): void {
		const verdict = final ? withRemarks( given, progress ) : given;
		const json = JSON.stringify( [ verdict, final ] );
		if ( progress.save.files.size && json !== progress.last ) {
			progress.last = json;
			const { save } = progress;
			this.output.onStatus?.( { save: save.id, files: namesOf( save ), ...verdict, final } );
		}
	}

	private say( text: string ): void {
		this.output.print( `[block-refresh] ${ text }` );
	}
}
