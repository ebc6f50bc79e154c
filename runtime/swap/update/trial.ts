/**
 * An update has been applied only once it has rendered. A trial watches React render it, and takes
 * its components back if one throws. Those are held, and tried again after each later update, since
 * the fix may be in another file.
 */
import { because } from '../../../src/shared/causes';
import {
	clearRenderFailure,
	remindOfRenderFailure,
	reportRecovery,
	reportRenderFailure,
	type RenderFailure,
} from '../../developer/notices/render';
import { reloadPage } from '../../developer/reload';
import { findPositions } from '../../developer/source-position';
import { refreshRuntime, type Family } from '../../platform/react/refresh-runtime';
import {
	onLoggedError,
	onReportedError,
	type RenderError,
} from '../../platform/react/render-errors';
import {
	hasMissedAny,
	refreshComponents,
	showAll,
	type Replacement,
	type Which,
} from '../../platform/react/replacements';
import { countCrashedBlocks } from '../../platform/wordpress/screen';
import { debug } from '../../shared/debug';
import { allOf, type Reporter, type Save, type Step } from '../../shared/save';
import { delay, poll } from '../../shared/waiting';

interface Subject {
	/** The edited files, or else one that stands for them. */
	files: string[];
	saves: Save[];
	/** Reports that the update has been applied. It is called once at most. */
	announce( save: Reporter ): void;
}

/** WordPress renders the users of a changed filter after 16 ms. */
const FILTER_MS = 30;
const IDLE_MS = 100;

/** By family or root, what has been taken back. */
const held = new Map< object, Replacement >();
/** The errors of what is crashed now. A trial remounts that, so they come again, and are not its fault. */
let standing = new Set< string >();
let running: Trial | undefined;
/** What the notice is about. */
let failure: ( RenderFailure & { saves: Save[]; step: Step } ) | undefined;
/** Finding an error's line takes a moment, and verdicts have to come in order. */
let verdicts: Promise< void > | undefined;

const idle = () =>
	new Promise< unknown >( ( resolve ) =>
		'requestIdleCallback' in window
			? requestIdleCallback( resolve, { timeout: IDLE_MS } )
			: setTimeout( resolve )
	);

export function prepareForTrials(): void {
	if ( ! verdicts ) {
		verdicts = Promise.resolve();
		onReportedError( ( it ) => ( running ? running.note( it ) : standing.add( it.summary ) ) );
	}
}

/** Puts a root's new element on trial, if it comes with an update. */
export function addToTrial( root: object, replacement: Replacement ): void {
	held.delete( root );
	running?.addRoot( root, replacement );
}

/** Concludes the running trial with what it has seen, before the next update changes the page. */
export const endTrial = (): void => running?.conclude();

/** Resolves at once unless a render has thrown, and otherwise when it has been tried again. */
export const whenNotInDoubt = () => poll( () => ! running?.culprit );

export class Trial {
	/** The first new error since the suspects were shown. */
	culprit?: RenderError;
	private readonly save: Save;
	private readonly step: Step;
	private readonly crashesBefore = countCrashedBlocks();
	private readonly stopListening = onLoggedError( ( it ) => this.note( it ) );
	private readonly families: Family[] = [];
	/** What a new error is blamed on. */
	private suspects = new Map< object, Replacement >();
	/** By summary, all errors since the page last changed versions. */
	private readonly errors = new Map< string, RenderError >();
	private hasModules = false;
	private hasRoots = false;
	private hasRemounted = false;
	/** The update's own code has rendered, so only what an earlier one left can be at fault. */
	private isProven = false;
	private isAnnounced = false;

	constructor( private readonly subject: Subject ) {
		this.save = allOf( subject.saves );
		this.step = this.save.begin();
		running = this; // eslint-disable-line @typescript-eslint/no-this-alias
	}

	/** Renders the components of the modules that have run. */
	refresh(): void {
		this.hasModules = true;
		this.hasRemounted = !! refreshRuntime();
		refreshComponents( ( family, replacement ) => {
			held.delete( family );
			this.families.push( family );
			this.suspects.set( family, replacement );
		} );
	}

	addRoot( root: object, replacement: Replacement ): void {
		this.hasRoots = true;
		this.suspects.set( root, replacement );
	}

	note( thrown: RenderError ): void {
		this.errors.set( thrown.summary, thrown );
		// What was logged before the trial is not known, so this may be from any block that had crashed.
		const mayBeOld = thrown.wasLogged && this.crashesBefore > 0;
		if ( ! this.culprit && ! mayBeOld && ! standing.has( thrown.summary ) ) {
			debug( 'update', `a render has thrown ${ thrown.summary }` );
			this.culprit = thrown;
			this.suspects.forEach( ( it ) => it.retreat?.() );
			queueMicrotask( () => this.takeBack() );
		}
	}

	/** Call it once the stores have resumed. */
	async judge(): Promise< void > {
		// Fast Refresh renders at once. A root does not, and neither does React without it.
		const hasRendered = ( this.hasRemounted || ! ( 'React' in window ) ) && ! this.hasRoots;
		if ( hasRendered && ! this.errors.size ) {
			this.announce();
		}
		if ( ! ( await this.settle() ) ) {
			return;
		}
		this.isProven = ! this.culprit;
		const mayBeMended = ! this.hasRemounted && ( standing.size || this.crashesBefore );
		// A new `edit` may have thrown only because the blocks still had their old attributes.
		if ( this.culprit || held.size || mayBeMended ) {
			this.suspects = new Map( held );
			this.culprit = undefined;
			held.clear();
			this.show( 'latest' );
			await this.settle();
		}
		this.conclude();
	}

	conclude(): void {
		if ( running !== this ) {
			return;
		}
		running = undefined;
		this.stopListening();
		standing = new Set( [ ...( this.hasRemounted ? [] : standing ), ...this.errors.keys() ] );
		if ( hasMissedAny( this.families ) ) {
			this.step.report();
			reloadPage( this.subject.files[ 0 ], because( 'notReached' ), this.save );
			return this.step.end();
		}
		const left = { errors: standing, isHeld: held.size > 0, crashes: countCrashedBlocks() };
		verdicts = verdicts!
			.then( () => this.giveVerdict( left ) )
			.catch( ( error ) => reportError( error ) )
			.finally( () => this.step.end() );
	}

	private announce(): void {
		if ( ! this.isAnnounced ) {
			this.isAnnounced = true;
			this.subject.announce( this.step );
		}
	}

	private show( which: Which ): void {
		this.errors.clear();
		this.hasRemounted = true;
		showAll( this.suspects.values(), which );
	}

	private takeBack(): void {
		if ( this.suspects.size ) {
			this.suspects.forEach( ( it, key ) => held.set( key, it ) );
			this.show( 'working' );
		}
	}

	/**
	 * The editor renders the blocks that are not selected when the browser is idle.
	 *
	 * @return Whether the trial is still running.
	 */
	private async settle(): Promise< boolean > {
		const { culprit } = this;
		await delay( FILTER_MS );
		await idle();
		await idle();
		// What has been taken back meanwhile needs as long.
		return running === this && ( culprit === this.culprit || this.settle() );
	}

	private async locate( thrown: RenderError ) {
		const { files } = this.subject;
		const positions = await findPositions( thrown.error, files );
		const [ first ] = positions;
		const place = first ? `${ first.file }:${ first.line }` : files[ 0 ];
		return { thrown, place, isEdited: positions.some( ( it ) => files.includes( it.file ) ) };
	}

	/** @param left What was wrong when the trial ended. */
	private async giveVerdict( left: { errors: Set< string >; isHeld: boolean; crashes: number } ) {
		const { culprit, step, subject } = this;
		// An error that is not new counts if it comes from a file that has just been edited.
		const remaining = await Promise.all(
			[ ...this.errors.values() ].map( ( it ) => this.locate( it ) )
		);
		const unmended = remaining.find( ( it ) => it.isEdited );
		const fault = culprit && ! this.isProven ? await this.locate( culprit ) : unmended;
		if ( fault ) {
			const isCrashed =
				unmended ||
				left.errors.has( fault.thrown.summary ) ||
				left.crashes > this.crashesBefore;
			const isTakenBack = this.suspects.size > 0 && ! isCrashed;
			failure = { ...fault, saves: subject.saves, step };
			return reportRenderFailure( fault, { isTakenBack, save: step } );
		}

		this.announce();
		const earlier = failure;
		if ( earlier && ( left.isHeld || left.errors.has( earlier.thrown.summary ) ) ) {
			return this.hasModules ? remindOfRenderFailure( earlier, this.save ) : undefined;
		}
		failure = undefined;
		clearRenderFailure();
		// The server's part of a save comes after its scripts, which may have needed it.
		if ( earlier?.saves.some( ( it ) => subject.saves.includes( it ) ) ) {
			earlier.step.report();
			earlier.step.end();
		}
		if ( ! this.hasModules && ( earlier || left.crashes < this.crashesBefore ) ) {
			reportRecovery( step );
		}
	}
}
