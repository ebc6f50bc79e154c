/** Keeps a block editor in line with PHP and the theme's files, by fetching its own page again. */
import { because } from '../../../src/shared/causes';
import {
	advise,
	clearPhpFailure,
	reportPhpFailure,
	reportServerState,
} from '../../developer/notices/server-state';
import { reportTo } from '../../developer/notices/terminal';
import { reportOutOfDate, turnsDownUpdates, withdrawOutOfDate } from '../../developer/reload';
import { noteFileChange } from '../site-check';
import { bypassPreloading, hasLoaded } from '../../platform/wordpress/core-data';
import type { ServerState } from '../../platform/wordpress/editor-page';
import { PhpError } from '../../platform/wordpress/fetch-page';
import { applyServerState, type Outcome } from './apply';
import { fetchServerState, tryRendering } from './fetch';
import { link, type SavedFile } from '../../platform/server-link';
import { SaveQueue, type Batch, type Save } from './saves';
import { findNewScripts, prepareScripts, whenBuildsAreApplied } from './scripts';

/** Files that are saved together arrive in a message each, and should share one fetch. */
const SETTLE_MS = 10;

const isRenderFile = ( { file, block }: Save ) => !! block && file.endsWith( '.php' );
const filesOf = ( saves: Save[] ) => [ ...new Set( saves.map( ( { file } ) => file ) ) ];
const blocksOf = ( saves: Save[] ) => [ ...new Set( saves.flatMap( ( it ) => it.block ?? [] ) ) ];

/** Comparing the recheck with the first fetch shows whether a cache has hidden a save. */
async function adviseOnCaches( saves: Save[], labels: string[] ): Promise< void > {
	const unseen = saves.find( ( it ) => it.file.endsWith( '.php' ) && it.labels?.length === 0 );
	const unseenPattern = saves.find(
		( it ) =>
			it.file.startsWith( 'patterns/' ) &&
			it.labels &&
			! [ ...it.labels, ...labels ].some( ( label ) => label.startsWith( 'pattern ' ) )
	);
	if ( unseen && labels.length ) {
		reportTo( unseen.terminal );
		advise(
			`The edit to ${ unseen.file } showed late, because PHP's opcache still had the old file. To see edits at once, set opcache.revalidate_freq=0 in php.ini.`
		);
	} else if ( unseenPattern && ( await hasLoaded( 'getBlockPatterns' ) ) ) {
		reportTo( unseenPattern.terminal );
		advise(
			`${ unseenPattern.file } changed no pattern. WordPress caches a theme's patterns unless WP_DEVELOPMENT_MODE is "theme" or "all".`
		);
	}
}

/** @return What takes the report back, if it has marked the page as out of date. */
function reportFailedFetch( { saves, isRecheck }: Batch, error: unknown ): ( () => void ) | void {
	const { file, terminal } = saves.at( -1 )!;
	reportTo( terminal );
	if ( error instanceof PhpError ) {
		return reportPhpFailure( file, error.message, { isRepeat: isRecheck } );
	}
	// `apiFetch` may reject with the response itself.
	const { message, status } = error as Error & Response;
	const detail = message ?? `WordPress answered with status ${ status }`;
	const cause = because( 'notApplied', detail );
	reportOutOfDate( file, cause );
	return () => withdrawOutOfDate( file, cause );
}

/** Fetches the server's state after each save, one fetch at a time, and applies what has changed. */
class ServerFollower {
	private readonly queue = new SaveQueue();
	/** The state that was applied last. Until the first save, the editor has the one it loaded with. */
	private applied?: ServerState;
	private isFetching = false;
	private withdrawLoadCause?: () => void;
	/** These take back the reports of failed fetches. */
	private readonly withdrawals: Array< () => void > = [];
	private timer?: number;

	follow( saved: SavedFile ): void {
		this.queue.add( saved );
		this.schedule();
	}

	private schedule(): void {
		clearTimeout( this.timer );
		const wait = this.queue.timeUntilDue();
		if ( wait !== undefined && ! this.isFetching ) {
			this.timer = setTimeout( () => this.runNextBatch(), Math.max( wait, SETTLE_MS ) );
		}
	}

	private async runNextBatch(): Promise< void > {
		if ( turnsDownUpdates() ) {
			return this.queue.clear();
		}
		// The save that fixes the fault starts the queue again.
		if ( link().siteFaults?.size ) {
			return;
		}
		const batch = this.queue.nextBatch();
		this.isFetching = true;
		try {
			const fresh = await this.fetch( batch );
			// A later save may already be on screen through its hot update, which this state would undo.
			if ( ! batch.isOvertaken() && ! link().siteFaults?.size ) {
				await this.apply( batch, fresh );
				this.queue.finish( batch, { hasFailed: false } );
				// A failed save is part of the next batch, so it has now been applied too.
				if ( ! this.queue.hasFailureOutside( batch ) ) {
					this.withdrawals.splice( 0 ).forEach( ( withdraw ) => withdraw() );
				}
			}
		} catch ( error ) {
			if ( ! batch.isOvertaken() ) {
				this.queue.finish( batch, { hasFailed: true } );
				const withdraw = reportFailedFetch( batch, error );
				if ( withdraw ) {
					this.withdrawals.push( withdraw );
				}
			}
		} finally {
			this.isFetching = link().awaitsScripts = false;
			this.schedule();
		}
	}

	/** A block's `render.php` cannot change the editor's page, so that is not fetched for it. */
	private async fetch( batch: Batch ): Promise< ServerState | undefined > {
		const { saves } = batch;
		bypassPreloading();
		// The same save may have added or removed entries, and the two must be seen in that order.
		if ( saves.some( ( { file } ) => file.endsWith( 'block.json' ) ) ) {
			await whenBuildsAreApplied();
		}
		const fresh = saves.every( isRenderFile )
			? undefined
			: await fetchServerState( link().loaded! );
		await Promise.all( blocksOf( saves.filter( isRenderFile ) ).map( tryRendering ) );
		if ( fresh ) {
			const scripts = findNewScripts( this.applied ?? link().loaded!, fresh );
			await prepareScripts( scripts, () => batch.isOvertaken() );
		}
		return fresh;
	}

	private async apply( batch: Batch, fresh: ServerState | undefined ): Promise< void > {
		const { saves, isRecheck } = batch;
		if ( ! this.queue.hasFailureOutside( batch ) ) {
			clearPhpFailure();
		}
		const hasPreviews = saves.map( ( save ) => save.refreshPreviews?.() ).some( Boolean );

		const loaded = link().loaded!;
		const previous = this.applied ?? loaded;
		const files = filesOf( saves );
		const suspects = isRecheck ? blocksOf( saves ) : [];
		this.applied = fresh ?? previous;
		const { labels, cause, loadCause }: Outcome = fresh
			? await applyServerState( { loaded, previous, fresh, files, suspects } )
			: { labels: [] };
		// Patterns and templates come from these files.
		if ( fresh && files.some( ( file ) => /\.(php|html)$/.test( file ) ) ) {
			noteFileChange( files, saves.at( -1 )!.terminal );
		}

		// One fetch may be for the saves of several projects. Each terminal is told of its own files.
		for ( const terminal of new Set( saves.map( ( save ) => save.terminal ) ) ) {
			const own = filesOf( saves.filter( ( save ) => save.terminal === terminal ) );
			// A `block.json` that a script imports has been reported by that script's hot update.
			const isReported = isRecheck || own.some( ( file ) => file.endsWith( 'block.json' ) );
			const isUnused = ! hasPreviews && saves.every( ( save ) => save.mayBeUnused );
			if ( labels.length || ! ( cause || loadCause || isReported || isUnused ) ) {
				reportTo( terminal );
				reportServerState( labels, own, { hasPreviews } );
			}
		}
		if ( fresh ) {
			this.withdrawLoadCause?.();
			this.withdrawLoadCause = undefined;
		}
		if ( loadCause ) {
			reportTo( saves[ 0 ].terminal );
			reportOutOfDate( files[ 0 ], loadCause );
			this.withdrawLoadCause = () => withdrawOutOfDate( files[ 0 ], loadCause );
		}
		if ( cause ) {
			reportTo( saves[ 0 ].terminal );
			reportOutOfDate( files[ 0 ], cause );
		}
		if ( isRecheck ) {
			await adviseOnCaches( saves, labels );
		}
		saves.forEach( ( save ) => ( save.labels = labels ) );
	}
}

export function prepareToFollowServer(): void {
	const follower = new ServerFollower();
	link().follow = ( saved ) => follower.follow( saved );
}
