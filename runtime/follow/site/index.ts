/**
 * Keeps a page that is not a block editor in line with the server. After each save it fetches the
 * page, compares that with the server's previous answer, and patches in the difference.
 */
import { because } from '../../../src/shared/causes';
import {
	clearSiteFailure,
	reportNotCompared,
	reportPatch,
	reportSiteFailure,
} from '../../developer/notices/site';
import { reloadPage, reportOutOfDate } from '../../developer/reload';
import { findRepeatedAction } from '../../developer/reload/repeats';
import type { SavedFile } from '../../platform/server-link';
import { Follower, type Batch, type Way } from '../follower';
import { explainNoChange } from '../overrides';
import { reportPhpWarnings } from '../php-warnings';
import { CLOCK_TICK_MS, findNoise } from '../../shared/noise';
import { thePage } from '../../shared/page';
import { delay } from '../../shared/waiting';
import { hasInteractivity, loadIslands } from '../../platform/wordpress/islands';
import { ownAddress } from '../../platform/wordpress/own-page';
import { bypassesPageCache } from '../../platform/wordpress/page-cache';
import { findPhpWarnings } from '../../platform/wordpress/php-warnings';
import { findFrameMaker, findPreviewer, isEditor } from '../../platform/wordpress/screen';
import { hasRouter, listenedTo, readClaims } from './claims';
import { giveUp, ReloadNeeded } from './give-up';
import { Patch } from './patch';
import {
	cancelNoise,
	matchesLoadedPage,
	takeFreshSample,
	takeSample,
	toDocument,
	type Sample,
} from './sample';
import { notePlainFile, withoutVersions } from './scripts';

/** The dev server may take this long to announce a save, as when it waits for a build. */
const ANNOUNCE_MS = 10_000;
/** The same for a file that no build takes in. */
const ANNOUNCE_PLAIN_MS = 1000;

const isSiteView = () => ! isEditor() && ! findFrameMaker();

const prepareTools = () =>
	Promise.all( [ readClaims(), hasInteractivity() ? loadIslands() : undefined ] );

/** Calls back before deferred scripts and modules run, unless that is past. */
function whenParsed( callback: () => void ): void {
	if ( document.readyState === 'loading' ) {
		document.addEventListener( 'readystatechange', callback, { once: true } );
	} else {
		callback();
	}
}

/** Absent if the page has no earlier answer to compare with. */
type Response = [ Sample, Awaited< ReturnType< typeof prepareTools > > ] | undefined;

class SiteWay implements Way< Response > {
	private readonly follower = new Follower( this );
	/** The live page's markup from when it had been parsed. */
	private loaded = '';
	private readonly times = { parsed: 0, sampled: 0, firstSave: 0 };
	private readonly parsed = new Promise< void >( ( resolve ) =>
		whenParsed( () => {
			this.loaded = isSiteView() ? document.documentElement.outerHTML : '';
			this.times.parsed = performance.now();
			resolve();
		} )
	);
	private address = '';
	private started?: Promise< void >;
	/** The server's answer that the page shows. */
	private shown?: Sample;
	/** Whether the first sample is known to be from the same code as the page. */
	private isProven = false;
	private readonly loadedPastCache = bypassesPageCache();
	/** A page cache may have answered only one of the requests for the page and for the first sample. */
	private mayHaveOtherSource = false;
	private lastFetched?: string;

	/** A page cannot read the response that it was made from, so it asks for a second one. */
	start(): Promise< void > {
		return ( this.started ??= this.parsed.then( async () => {
			if ( ! isSiteView() || findPreviewer() || findRepeatedAction() ) {
				return;
			}
			this.address = ownAddress();
			this.shown = await takeSample( this.address ).catch( () => undefined );
			this.times.sampled = performance.now();
			this.mayHaveOtherSource = this.loadedPastCache !== bypassesPageCache();
			this.lastFetched = this.shown?.html;
			// Done now, neither of these delays the first save.
			void prepareTools();
			void this.learnNoise().catch( () => {} );
		} ) );
	}

	private async learnNoise(): Promise< void > {
		await delay( CLOCK_TICK_MS );
		const twin = this.shown && ! this.times.firstSave && ( await takeSample( this.address ) );
		if ( twin && ! this.times.firstSave ) {
			this.shown!.noise = findNoise( this.shown!.tokens, twin.tokens );
		}
	}

	follow( saved: SavedFile ): void {
		notePlainFile( saved.file );
		this.times.firstSave ||= performance.now();
		this.follower.follow( saved );
	}

	async fetch( batch: Batch ): Promise< Response > {
		await this.start();
		return this.shown && Promise.all( [ this.sample( batch ), prepareTools() ] );
	}

	apply( batch: Batch, response: Response ): void {
		if ( ! response ) {
			return batch.isRecheck ? undefined : this.doWithoutComparing( batch );
		}
		clearSiteFailure();
		const [ { html } ] = response;
		reportPhpWarnings( batch, [ html ], findPhpWarnings( this.loaded ) );
		// What was taken for noise, or for a change, is checked against the new code's own noise.
		batch.needsRecheck = html !== this.lastFetched;
		this.lastFetched = html;
		try {
			if ( ! batch.isRecheck || html !== this.shown!.html ) {
				this.patch( batch, response );
			}
		} catch ( error ) {
			const cause =
				error instanceof ReloadNeeded
					? error.message
					: because( 'swapThrew', String( error ) );
			reloadPage( batch.lastFile, cause, batch.save );
		}
	}

	fail( batch: Batch, error: unknown ): void {
		reportSiteFailure( batch, error as Error );
	}

	/** The reload that is waiting shows the site's current error. */
	readonly skip = clearSiteFailure;

	private doWithoutComparing( { lastFile: file, save }: Batch ): void {
		const action = findRepeatedAction();
		if ( findPreviewer() ) {
			reloadPage( file, because( 'customizer' ), save );
		} else if ( action ) {
			reportOutOfDate( file, because( 'mayRepeat', action ), save );
		} else {
			reloadPage( file, because( 'noBaseline' ), save );
		}
	}

	/**
	 * The first fetch after a save relies on the noise that is known. The recheck comes once PHP's
	 * opcache has expired, so only then are two answers sure to be from the same code.
	 */
	private async sample( batch: Batch ): Promise< Sample > {
		const { isRecheck } = batch;
		const fresh = await takeFreshSample( this.address );
		if ( fresh.html === this.lastFetched ) {
			return isRecheck ? { ...fresh, noise: new Set() } : fresh;
		}
		// Two answers of a cache are the same, whatever noise the page has.
		if ( isRecheck || ! this.shown!.noise || this.shown!.isCached ) {
			await Promise.race( [ delay( CLOCK_TICK_MS ), batch.whenOvertaken ] );
			if ( ! batch.isOvertaken ) {
				const twin = await takeFreshSample( this.address );
				return { ...twin, noise: findNoise( twin.tokens, fresh.tokens ) };
			}
		}
		return fresh;
	}

	private patch( batch: Batch, [ fresh, [ claims, islands ] ]: NonNullable< Response > ): void {
		const [ before, after ] = cancelNoise( this.shown!, fresh, this.loaded );
		// An admin screen's script may keep its tab in the query, while PHP prints the same for all.
		const withoutQuery = ( url: string ) =>
			document.body.matches( '.wp-admin' ) ? url.split( '?' )[ 0 ] : url;
		const hasMoved = withoutQuery( ownAddress() ) !== withoutQuery( this.address );
		if ( fresh.url !== this.shown!.url ) {
			giveUp( because( 'redirect' ) );
		}
		if ( hasMoved || hasRouter() ) {
			// PHP may print something else for another address. But a recheck that finds nothing shows
			// that what a script has fetched since the save is current.
			const mayBeRead = ! batch.isRecheck && batch.entries.some( ( it ) => ! it.mayBeUnused );
			if ( mayBeRead || withoutVersions( before.html ) !== withoutVersions( after.html ) ) {
				giveUp( because( 'navigated' ) );
			}
			return hasMoved && ! batch.isRecheck ? reportNotCompared( batch ) : undefined;
		}

		const patch =
			before.html === after.html
				? undefined
				: new Patch( toDocument( before ), toDocument( after ), claims, islands );
		this.proveFirstSample( before, batch, { hasChanged: !! patch?.labels.size } );
		patch?.apply();
		this.shown = after;
		if ( patch?.labels.size ) {
			reportPatch( [ ...patch.labels ].sort(), batch );
		} else if ( ! batch.isRecheck ) {
			batch.entries.forEach( ( { file, save } ) => explainNoChange( file, save ) );
		}
	}

	/**
	 * If a file was saved between the page's request and the first sample, the samples have the
	 * change and the page does not. That may be so if a save was announced by then, or soon after and
	 * to no effect, or if the page was open for a while before it found its dev server.
	 */
	private proveFirstSample(
		sample: Sample,
		{ entries }: Batch,
		{ hasChanged }: { hasChanged: boolean }
	): void {
		if ( this.isProven ) {
			return;
		}
		// After a file that nothing seems to use, the question stays open for the next save.
		this.isProven = hasChanged || entries.some( ( it ) => ! it.mayBeUnused );
		const { parsed, sampled } = this.times;
		const isSuspect = entries.some( ( { heardAt, mayBeUnused } ) => {
			const announcing = mayBeUnused ? ANNOUNCE_PLAIN_MS : ANNOUNCE_MS;
			const isLate = sampled - parsed > ANNOUNCE_MS;
			return heardAt - sampled < ( isLate ? ANNOUNCE_MS : hasChanged ? 0 : announcing );
		} );
		if (
			( isSuspect || this.mayHaveOtherSource ) &&
			! matchesLoadedPage( sample, this.loaded )
		) {
			giveUp( because( 'noBaseline' ) );
		}
	}
}

declare module '../../shared/page' {
	interface Page {
		site: SiteWay;
	}
}

const site = () => ( thePage().site ??= new SiteWay() );

/** A client calls this as it loads, to see the page before other scripts change it. It sends no request. */
export function prepareToFollowSite(): void {
	listenedTo();
	site();
}

/** A client calls this once its dev server has admitted it, which never happens to a visitor. */
export const startFollowingSite = (): void => void site().start();

/** Shows what a saved file has changed in the server's markup. If that is nothing, it has no outcome. */
export const followSite = ( saved: SavedFile ): void => site().follow( saved );
