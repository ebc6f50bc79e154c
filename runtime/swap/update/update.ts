/** One transaction: retire the outgoing modules, let the incoming ones run, commit or roll back. */
import { debug } from '../../shared/debug';
import { because, type Cause } from '../../../src/shared/causes';
import { commitLists, readAllLists, settleLists, type Commit, type ItemsByList } from './commit';
import { acceptChanges, attributeChanges, noteUpdating } from './context';
import { ContentUpdate } from '../editor/content';
import { announceFormatChange } from '../editor/format-changes';
import { holdSelection } from '../editor/selection';
import { allOf, type Save, type Step } from '../../shared/save';
import { ownSave } from '../../developer/notices/terminal';
import { pauseStores } from '../../platform/wordpress/internals';
import { observeRegistry, replayAll } from '../history/replay';
import type { Module, Version } from '../history/modules';
import {
	forgetFailure,
	hasFailedModules,
	keepIncoming,
	restoreOutgoing,
	takePostponed,
} from './versions';
import { registries } from '../registries';
import { reloadPage } from '../../developer/reload';
import { reportFailure, reportUpdate } from '../../developer/notices/report';
import {
	findReloadReason,
	rerunHelpersOf,
	timeLeftForLateCalls,
	type ReloadReason,
	type Swap,
} from './swap';
import { endTrial, Trial } from './trial';

let current: Update | undefined;
/** Set if the last update to bring modules was rolled back because they could not handle the open blocks. */
let rejection: { save: Save; step: Step } | undefined;

export const openUpdate = (): Update | undefined => current;

const beginListeners: Array< () => void > = [];

/** The listener runs before each update has changed anything. */
export function onUpdateBegin( listener: () => void ): void {
	beginListeners.push( listener );
}

export function beginUpdate(): Update {
	current ??= new Update();
	current.holdOpen();
	return current;
}

/** A call that comes after its module's update has ended gets a small update of its own. */
export function beginLateUpdate(): void {
	const update = ( current ??= new Update() );
	queueMicrotask( () => update.tryToEnd() );
}

/** Opens an update for changes that no host brings, or joins the open one, until `leave`. */
export function joinUpdate( files: string[], save: Save ): Update {
	current ??= new Update();
	current.join( files, save );
	return current;
}

class Update {
	private swaps = new Map< Module, Swap >();
	/** Several saves share an update if one arrives while it is open. */
	private saves = new Map< Save, Step >();
	private editedFiles = new Set< string >();
	private callbacks: Array< () => void > = [];
	private commitListeners: Array< ( commit: Commit ) => void > = [];
	private failure?: { file: string; error: unknown };
	private reloadReason?: ReloadReason;
	/** Whether the host may still bring modules. */
	private isHeldOpen = false;
	private guests = 0;
	private guestFile?: string;
	private endListeners: Array< () => void > = [];
	private timer?: number;

	private itemsBefore: ItemsByList;
	/** What the lists held when the incoming code failed on the open blocks. */
	private rejectedItems?: ItemsByList;
	private content: ContentUpdate;
	private resumeStores: () => void;
	private restoreSelection?: () => void;

	constructor() {
		beginListeners.forEach( ( listener ) => listener() );
		attributeChanges();
		registries.forEach( ( registry ) => observeRegistry( registry ) );
		this.itemsBefore = readAllLists();
		this.content = new ContentUpdate();
		this.resumeStores = pauseStores();
		noteUpdating( true );
	}

	holdOpen(): void {
		endTrial();
		this.isHeldOpen = true;
		this.restoreSelection ??= holdSelection();
		for ( const version of takePostponed() ) {
			this.takeOut( version.module );
			this.receive( version );
			version.module.live = version;
		}
	}

	/** Makes the save wait for this update, and get its outcome. */
	serve( save: Save ): void {
		this.saves.set( save, this.saves.get( save ) ?? save.begin() );
	}

	join( [ file ]: string[], save: Save ): void {
		endTrial();
		this.serve( save );
		this.guests++;
		this.guestFile = file;
	}

	/** Resolves when the update has ended, one way or another. */
	leave(): Promise< void > {
		const ended = new Promise< void >( ( resolve ) => this.endListeners.push( resolve ) );
		this.guests--;
		if ( ! this.isHeldOpen ) {
			this.close();
		}
		return ended;
	}

	describe( module: Module, wasEdited: boolean, isOnlySideEffects: boolean ): void {
		this.swapOf( module ).isOnlySideEffects ||= isOnlySideEffects;
		if ( wasEdited && module.live ) {
			this.editedFiles.add( module.live.file );
		}
	}

	retire( modules: Module[] ): void {
		modules.forEach( ( module ) => this.takeOut( module ) );
		modules.forEach( forgetFailure );
		rerunHelpersOf( modules );
		this.replay();
	}

	receive( version: Version ): void {
		version.isUpdate = true;
		this.swapOf( version.module ).incoming.push( version );
	}

	afterEvaluation( owner: Version, callback: () => void ): void {
		this.callbacks.push( () => {
			try {
				if ( ! owner.isRetired && ! owner.hasFailed ) {
					callback();
				}
			} catch ( error ) {
				owner.hasFailed = true;
				this.fail( owner.file, error );
			}
		} );
	}

	/** Calls back if the update is applied, once React knows its components. */
	afterCommit( listener: ( commit: Commit ) => void ): void {
		this.commitListeners.push( listener );
	}

	fail( file: string, error: unknown ): void {
		this.failure ??= { file, error };
	}

	requireReload( file: string, cause: Cause ): void {
		this.reloadReason ??= { file, cause };
	}

	willReload(): boolean {
		return this.reloadReason !== undefined;
	}

	/** Runs a step that leans on WordPress's internals. If they have changed, the page reloads. */
	guard< Result >( file: string, step: () => Result ): Result | undefined {
		try {
			return step();
		} catch ( error ) {
			this.requireReload( file, because( 'swapThrew', String( error ) ) );
			return undefined;
		}
	}

	/** The host has brought all its modules. */
	close(): void {
		while ( this.callbacks.length && ! this.reloadReason ) {
			this.callbacks.shift()!();
		}
		this.restoreSelection?.();
		this.restoreSelection = undefined;
		this.isHeldOpen = false;
		this.tryToEnd();
	}

	tryToEnd(): void {
		if ( current !== this || this.isHeldOpen || this.guests ) {
			return;
		}
		clearTimeout( this.timer );
		const swaps = [ ...this.swaps.values() ];
		const timeLeft = this.failure || this.reloadReason ? 0 : timeLeftForLateCalls( swaps );
		if ( timeLeft > 0 ) {
			debug( 'update', `waiting ${ Math.round( timeLeft ) } ms for a late registration` );
			this.timer = setTimeout( () => this.tryToEnd(), timeLeft );
			return;
		}

		// Both steps run the project's code, such as the cleanup of a React root that is unmounted.
		// Whatever that throws, the update has to end and the stores have to resume.
		const file = this.mainFile();
		const { applied, outcome } = this.guard( file, () => this.commitOrRollBack( swaps ) ) ?? {};
		const ran = swaps.flatMap( ( it ) => it.incoming.map( ( version ) => version.file ) );
		debug(
			'update',
			`${ applied ? 'committed' : 'rolled back' } ${ file }, having run [${ ran }]`
		);
		this.guard( file, () => this.content.end( !! applied && swaps.length > 0 ) );
		const saves = this.saves.size ? [ ...this.saves.keys() ] : [ ownSave() ];
		const trial = applied && this.beginTrial( applied, saves );
		try {
			this.end();
			// Fast Refresh runs before the editor hears of a new component. Otherwise React would
			// render the new component with the old one's hooks.
			if ( swaps.length ) {
				trial?.refresh();
			}
			outcome?.announce();
			if ( applied ) {
				this.commitListeners.forEach( ( listener ) => listener( applied ) );
			}
		} finally {
			this.resumeStores();
		}
		const save = allOf( saves );
		const step = save.begin();
		void trial?.judge();
		this.report( applied, save, step );
		this.retryRejectedFormat( save, step );
		[ step, ...this.saves.values() ].forEach( ( it ) => it.end() );
	}

	private beginTrial( { labels }: Commit, saves: Save[] ): Trial | undefined {
		if ( this.reloadReason || ! ( this.swaps.size || this.guestFile ) ) {
			return undefined;
		}
		const edited = [ ...this.editedFiles ];
		const isOwnNews = this.swaps.size && ( edited.length || ! this.guestFile );
		return new Trial( {
			files: edited.length ? edited : [ this.mainFile() ],
			saves,
			announce( save ) {
				if ( isOwnNews ) {
					reportUpdate( labels, edited, { isHealthy: ! hasFailedModules(), save } );
				}
			},
		} );
	}

	private commitOrRollBack( swaps: Swap[] ): { applied?: Commit; outcome?: Commit } {
		if ( ! this.failure && ! this.reloadReason ) {
			this.replay();
			this.reloadReason ??= findReloadReason( swaps, this.itemsBefore );
		}
		const applied = this.failure || this.reloadReason ? undefined : this.commit();
		return { applied, outcome: applied ?? this.rollBack() };
	}

	/** @return What was swapped, or nothing if the update has to be rolled back after all. */
	private commit(): Commit | undefined {
		let applied: Commit;
		try {
			// The incoming filters, `save` functions and migrations run here for the first time.
			settleLists( this.itemsBefore );
			// What the server has sent cannot be rolled back, so there is no use in trying it out.
			if ( this.swaps.size && ! this.guestFile ) {
				this.rejectedItems = readAllLists();
				this.content.tryOut();
				this.rejectedItems = undefined;
			}
			applied = commitLists( this.itemsBefore );
		} catch ( error ) {
			this.fail( this.mainFile(), error );
			return undefined;
		}
		this.swaps.forEach( keepIncoming );
		return applied;
	}

	private rollBack(): Commit {
		this.swaps.forEach( restoreOutgoing );
		this.replay();
		settleLists( this.itemsBefore, this.rejectedItems );
		return commitLists( this.itemsBefore );
	}

	private report( applied: Commit | undefined, save: Save, step: Step ): void {
		if ( this.reloadReason ) {
			reloadPage( this.reloadReason.file, this.reloadReason.cause, save );
			return;
		}
		if ( this.failure ) {
			reportFailure( this.failure.file, this.failure.error, step );
		}
		const files = [ ...new Set( [ ...this.editedFiles, this.guestFile ?? [] ].flat() ) ];
		this.content.report( files, save );
		if ( applied ) {
			announceFormatChange( { names: this.content.changedNames, files, save } );
		}
	}

	/** A `save` that threw may only have been waiting for attributes that the server has now sent. */
	private retryRejectedFormat( save: Save, step: Step ): void {
		if ( this.swaps.size ) {
			rejection = this.rejectedItems && { save, step };
		} else if ( rejection && this.content.changedNames.length && ! current ) {
			const rejected = rejection;
			const update = beginUpdate();
			update.serve( rejected.save );
			rejected.step.report();
			rejected.step.end();
			update.close();
		}
	}

	private end(): void {
		current = undefined;
		acceptChanges();
		noteUpdating( false );
		this.endListeners.forEach( ( listener ) => listener() );
	}

	private replay(): void {
		attributeChanges();
		this.guard( this.mainFile(), replayAll );
		acceptChanges();
	}

	private mainFile(): string {
		const [ first ] = this.swaps.keys();
		return [ ...this.editedFiles ][ 0 ] ?? first?.live?.file ?? this.guestFile ?? 'A module';
	}

	private swapOf( module: Module ): Swap {
		if ( ! this.swaps.has( module ) ) {
			this.swaps.set( module, {
				module,
				outgoing: module.live,
				wasRetired: module.live?.isRetired ?? false,
				incoming: [],
				isOnlySideEffects: false,
				startedAt: performance.now(),
			} );
		}
		return this.swaps.get( module )!;
	}

	private takeOut( module: Module ): void {
		this.swapOf( module );
		if ( module.live && ! module.live.isRetired ) {
			module.live.isRetired = true;
			const mark = module.marks.find( ( it ) => it.remains?.() ?? true );
			const cause = module.live.reloadCause ?? mark?.cause;
			if ( cause ) {
				this.requireReload( module.live.file, cause );
			} else {
				module.marks = [];
			}
		}
	}
}
