/** Keeps a block editor in line with PHP and the theme's files, by fetching its own page again. */
import { because } from '../../../src/shared/causes';
import {
	advise,
	clearPhpFailure,
	reportPhpFailure,
	reportServerState,
} from '../../developer/notices/server-state';
import { reportOutOfDate, withdrawOutOfDate } from '../../developer/reload';
import { Follower, type Batch, type Way } from '../follower';
import { reportPhpWarnings } from '../php-warnings';
import { noteFileChange } from '../site-check';
import { bypassPreloading, hasLoaded } from '../../platform/wordpress/core-data';
import type { ServerState } from '../../platform/wordpress/editor-page';
import { PhpError } from '../../platform/wordpress/fetch-page';
import { findPhpWarnings } from '../../platform/wordpress/php-warnings';
import { countCrashedBlocks, isEditor } from '../../platform/wordpress/screen';
import { whenParsed } from '../../shared/waiting';
import { joinUpdate } from '../../swap/update/update';
import { applyServerState, type Outcome } from './apply';
import { fetchServerState, tryRendering } from './fetch';
import { link, type SavedFile } from '../../platform/server-link';
import { findNewScripts, prepareScripts, whenBuildsAreApplied } from './scripts';

const isRenderFile = ( { file, block }: SavedFile ) => !! block && file.endsWith( '.php' );
const isBlockJson = ( file: string ) => file.endsWith( 'block.json' );
const blocksOf = ( all: SavedFile[] ) => [ ...new Set( all.flatMap( ( it ) => it.block ?? [] ) ) ];

/** What the last fetch for each file changed in the editor. */
const labelsOf = new WeakMap< SavedFile, string[] >();

/** Comparing the recheck with the first fetch shows whether a cache has hidden a save. */
async function adviseOnCaches( entries: SavedFile[], labels: string[] ): Promise< void > {
	const unseen = entries.find(
		( it ) => it.file.endsWith( '.php' ) && labelsOf.get( it )?.length === 0
	);
	const unseenPattern = entries.find(
		( it ) =>
			it.file.startsWith( 'patterns/' ) &&
			labelsOf
				.get( it )
				?.concat( labels )
				.every( ( label ) => ! label.startsWith( 'pattern ' ) )
	);
	if ( unseen && labels.length ) {
		advise(
			`The edit to ${ unseen.file } showed late, because PHP's opcache still had the old file. To see edits at once, set opcache.revalidate_freq=0 in php.ini.`,
			unseen.save
		);
	} else if ( unseenPattern && ( await hasLoaded( 'getBlockPatterns' ) ) ) {
		advise(
			`${ unseenPattern.file } changed no pattern. WordPress caches a theme's patterns unless WP_DEVELOPMENT_MODE is "theme" or "all".`,
			unseenPattern.save
		);
	}
}

class EditorWay implements Way< ServerState | undefined > {
	/** The state that was applied last. Until the first save, the editor has the one it loaded with. */
	private applied?: ServerState;
	warningsAtLoad: string[] = [];
	private withdrawLoadCause?: () => void;
	/** These take back the reports of failed fetches. */
	private readonly withdrawals: Array< () => void > = [];

	/** A block's `render.php` cannot change the editor's page, so that is not fetched for it. */
	async fetch( batch: Batch ): Promise< ServerState | undefined > {
		const { entries, files } = batch;
		bypassPreloading();
		// The same save may have added or removed entries, and the two must be seen in that order.
		if ( files.some( isBlockJson ) ) {
			await whenBuildsAreApplied();
		}
		const fresh = entries.every( isRenderFile )
			? undefined
			: await fetchServerState( link().loaded! );
		const rendered = await Promise.all(
			blocksOf( entries.filter( isRenderFile ) ).map( tryRendering )
		);
		reportPhpWarnings( batch, [ ...rendered, fresh?.html ?? '' ], this.warningsAtLoad );
		if ( fresh ) {
			const scripts = findNewScripts( this.applied ?? link().loaded!, fresh );
			await prepareScripts( scripts, () => batch.isOvertaken );
		}
		return fresh;
	}

	async apply( batch: Batch, fresh: ServerState | undefined ): Promise< void > {
		const { entries, files, save, isRecheck } = batch;
		// A failed save is part of the next batch, so it is now being applied too.
		if ( ! batch.hasFailureOutside ) {
			clearPhpFailure();
			this.withdrawals.splice( 0 ).forEach( ( withdraw ) => withdraw() );
		}
		const hasPreviews = entries.map( ( it ) => it.refreshPreviews?.() ).some( Boolean );

		const loaded = link().loaded!;
		const previous = this.applied ?? loaded;
		const suspects = isRecheck ? blocksOf( entries ) : [];
		this.applied = fresh ?? previous;
		const { labels, cause, loadCause }: Outcome = fresh
			? await applyServerState( { loaded, previous, fresh, files, save, suspects } )
			: { labels: [] };
		// An empty update has what had crashed on the old markup rendered again.
		if ( ! fresh && countCrashedBlocks() ) {
			await joinUpdate( files, save ).leave();
		}
		// Patterns and templates come from these files.
		if ( fresh && files.some( ( file ) => /\.(php|html)$/.test( file ) ) ) {
			noteFileChange( files, entries.at( -1 )!.save );
		}

		// A `block.json` that a script imports has been reported by that script's hot update.
		const isReported = isRecheck
			? ! entries.some( ( it ) => it.hasFailed )
			: files[ hasPreviews ? 'every' : 'some' ]( isBlockJson );
		const isUnused = ! hasPreviews && entries.every( ( it ) => it.mayBeUnused );
		if ( labels.length || ! ( cause || loadCause || isReported || isUnused ) ) {
			reportServerState( labels, batch, { hasPreviews } );
		}
		if ( fresh ) {
			this.withdrawLoadCause?.();
			this.withdrawLoadCause = undefined;
		}
		if ( loadCause ) {
			reportOutOfDate( files[ 0 ], loadCause, save );
			this.withdrawLoadCause = () => withdrawOutOfDate( files[ 0 ], loadCause );
		}
		if ( cause ) {
			reportOutOfDate( files[ 0 ], cause, save );
		}
		if ( isRecheck ) {
			await adviseOnCaches( entries, labels );
		}
		entries.forEach( ( entry ) => labelsOf.set( entry, labels ) );
	}

	fail( batch: Batch, error: unknown ): void {
		if ( error instanceof PhpError ) {
			return reportPhpFailure( batch, error.message );
		}
		// `apiFetch` may reject with the response itself.
		const { message, status } = error as Error & Response;
		const cause = because(
			'notApplied',
			message ?? `WordPress answered with status ${ status }`
		);
		reportOutOfDate( batch.lastFile, cause, batch );
		this.withdrawals.push( () => withdrawOutOfDate( batch.lastFile, cause ) );
	}
}

export function prepareToFollowServer(): void {
	const way = new EditorWay();
	const follower = new Follower( way );
	whenParsed( () => {
		if ( isEditor() ) {
			way.warningsAtLoad = findPhpWarnings( document.documentElement.outerHTML );
		}
	} );
	link().follow = ( saved ) => follower.follow( saved );
}
