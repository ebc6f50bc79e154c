/**
 * Keeps a page that is not a block editor in line with the server. After each save it fetches the
 * page, compares that with the server's previous answer, and patches in the difference.
 */
import { because } from '../../../src/shared/causes';
import { clearSiteFailure, reportPatch, reportSiteFailure } from '../../developer/notices/site';
import { currentTerminal, reportTo, type Send } from '../../developer/notices/terminal';
import { reloadPage, reportOutOfDate, turnsDownUpdates } from '../../developer/reload';
import { findRepeatedAction } from '../../developer/reload/repeats';
import { link } from '../../platform/server-link';
import { mayBeCached, OPCACHE_MS } from '../server-state/saves';
import { CLOCK_TICK_MS, findNoise } from '../../shared/noise';
import { thePage } from '../../shared/page';
import { delay } from '../../shared/waiting';
import { hasInteractivity, isRouter, loadIslands } from '../../platform/wordpress/islands';
import { ownAddress } from '../../platform/wordpress/own-page';
import { findFrameMaker, findPreviewer, isEditor } from '../../platform/wordpress/screen';
import { listenedTo, loadedScripts, readClaims } from './claims';
import { giveUp, ReloadNeeded } from './give-up';
import { Patch } from './patch';
import { cancelNoise, matchesLoadedPage, takeSample, toDocument, type Sample } from './sample';
import { notePlainFile } from './scripts';

/** The dev server may take this long to announce a save, as when it waits for a build. */
const ANNOUNCE_MS = 10_000;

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

class PageFollower {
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
	private lastFetched?: string;
	/** The files of the latest saves. They stay after a failure, so that the next save names them too. */
	private files: string[] = [];
	private areFilesApplied = false;
	private needsRecheck = false;
	private saves = 0;
	/** The terminal of the dev server that announced the latest save. */
	private terminal?: Send;
	private timer?: number;

	/** A page cannot read the response that it was made from, so it asks for a second one. */
	start(): Promise< void > {
		return ( this.started ??= this.parsed.then( async () => {
			if ( ! isSiteView() || findPreviewer() || findRepeatedAction() ) {
				return;
			}
			this.address = ownAddress();
			this.shown = await takeSample( this.address ).catch( () => undefined );
			this.times.sampled = performance.now();
			this.lastFetched = this.shown?.html;
			// Done now, neither of these delays the first save.
			void prepareTools();
			void this.learnNoise().catch( () => {} );
		} ) );
	}

	private async learnNoise(): Promise< void > {
		await delay( CLOCK_TICK_MS );
		const twin = this.shown && ! this.saves && ( await takeSample( this.address ) );
		if ( twin && ! this.saves ) {
			this.shown!.noise = findNoise( this.shown!.tokens, twin.tokens );
		}
	}

	follow( file: string ): void {
		const earlier = this.areFilesApplied ? [] : this.files.filter( ( it ) => it !== file );
		this.files = [ ...earlier, file ];
		this.areFilesApplied = false;
		notePlainFile( file );
		this.needsRecheck ||= mayBeCached( { file } );
		this.times.firstSave ||= performance.now();
		this.saves++;
		this.terminal = currentTerminal();
		// Files that are saved together arrive in a message each, and share one fetch.
		this.schedule( 0, { isRecheck: false } );
	}

	private schedule( wait: number, { isRecheck }: { isRecheck: boolean } ): void {
		clearTimeout( this.timer );
		this.timer = setTimeout( () => this.update( isRecheck ), wait );
	}

	private async update( isRecheck: boolean ): Promise< void > {
		const { saves, files } = this;
		const isOvertaken = () => saves !== this.saves;
		const file = files.at( -1 )!;
		await this.start();
		// The site renders wrongly while it has a fault, and the save that fixes it is followed too.
		const isOutdated = () => isOvertaken() || !! link().siteFaults?.size;
		if ( turnsDownUpdates() ) {
			// The reload that is waiting shows the site's current error.
			return clearSiteFailure();
		}
		if ( isOutdated() ) {
			return;
		}
		if ( ! this.shown ) {
			return this.doWithoutComparing( file );
		}

		const fetched = await Promise.all( [
			this.fetch( isRecheck, isOvertaken ),
			prepareTools(),
		] ).catch( ( error: Error ) => error );
		if ( isOutdated() ) {
			return;
		}
		reportTo( this.terminal );
		if ( fetched instanceof Error ) {
			reportSiteFailure( files, fetched, { isRepeat: isRecheck } );
		} else {
			clearSiteFailure();
			const [ fresh, tools ] = fetched;
			// What was taken for noise, or for a change, is checked against the new code's own noise.
			this.needsRecheck ||= fresh.html !== this.lastFetched;
			this.lastFetched = fresh.html;
			this.areFilesApplied = true;
			try {
				if ( ! isRecheck || fresh.html !== this.shown.html ) {
					this.apply( fresh, tools, isRecheck );
				}
			} catch ( error ) {
				return error instanceof ReloadNeeded
					? reloadPage( file, error.message )
					: reloadPage( file, because( 'swapThrew', String( error ) ) );
			}
		}
		if ( isRecheck ) {
			this.needsRecheck = false;
		} else if ( this.needsRecheck ) {
			this.schedule( OPCACHE_MS, { isRecheck: true } );
		}
	}

	private doWithoutComparing( file: string ): void {
		const action = findRepeatedAction();
		if ( findPreviewer() ) {
			reloadPage( file, because( 'customizer' ) );
		} else if ( action ) {
			reportOutOfDate( file, because( 'mayRepeat', action ) );
		} else {
			reloadPage( file, because( 'noBaseline' ) );
		}
	}

	/**
	 * The first fetch after a save relies on the noise that is known. The recheck comes once PHP's
	 * opcache has expired, so only then are two answers sure to be from the same code.
	 */
	private async fetch( isRecheck: boolean, isOvertaken: () => boolean ): Promise< Sample > {
		const fresh = await takeSample( this.address );
		if ( fresh.html === this.lastFetched ) {
			return isRecheck ? { ...fresh, noise: new Set() } : fresh;
		}
		if ( isRecheck || ! this.shown!.noise ) {
			await delay( CLOCK_TICK_MS );
			if ( ! isOvertaken() ) {
				const twin = await takeSample( this.address );
				return { ...twin, noise: findNoise( twin.tokens, fresh.tokens ) };
			}
		}
		return fresh;
	}

	private apply(
		fresh: Sample,
		[ claims, islands ]: Awaited< ReturnType< typeof prepareTools > >,
		isRecheck: boolean
	) {
		const [ before, after ] = cancelNoise( this.shown!, fresh, this.loaded );
		// An admin screen's script may keep its tab in the query, while PHP prints the same for all.
		const withoutQuery = ( url: string ) =>
			document.body.matches( '.wp-admin' ) ? url.split( '?' )[ 0 ] : url;
		const hasMoved = withoutQuery( ownAddress() ) !== withoutQuery( this.address );
		// A recheck that finds nothing shows that what a script has fetched since the save is current.
		const mayBeStale = ! isRecheck || before.html !== after.html;
		if ( mayBeStale && ( hasMoved || loadedScripts().some( isRouter ) ) ) {
			giveUp( because( 'navigated' ) );
		}
		if ( fresh.url !== this.shown!.url ) {
			giveUp( because( 'redirect' ) );
		}

		const patch =
			before.html === after.html
				? undefined
				: new Patch( toDocument( before ), toDocument( after ), claims, islands );
		this.proveFirstSample( before, { hasChanged: !! patch?.labels.size } );
		patch?.apply();
		this.shown = after;
		if ( patch?.labels.size ) {
			reportPatch( [ ...patch.labels ].sort(), this.files );
		}
	}

	/**
	 * If a file was saved between the page's request and the first sample, the samples have the
	 * change and the page does not. That may be so if a save was announced by then, or soon after and
	 * to no effect, or if the page was open for a while before it found its dev server.
	 */
	private proveFirstSample( sample: Sample, { hasChanged }: { hasChanged: boolean } ): void {
		if ( this.isProven ) {
			return;
		}
		this.isProven = true;
		const { parsed, sampled, firstSave } = this.times;
		const isSuspect =
			firstSave - sampled < ( hasChanged ? 0 : ANNOUNCE_MS ) ||
			sampled - parsed > ANNOUNCE_MS;
		if ( isSuspect && ! matchesLoadedPage( sample, this.loaded ) ) {
			giveUp( because( 'noBaseline' ) );
		}
	}
}

declare module '../../shared/page' {
	interface Page {
		site: PageFollower;
	}
}

const follower = () => ( thePage().site ??= new PageFollower() );

/** A client calls this as it loads, to see the page before other scripts change it. It sends no request. */
export function prepareToFollowSite(): void {
	listenedTo();
	follower();
}

/** A client calls this once its dev server has admitted it, which never happens to a visitor. */
export const startFollowingSite = (): void => void follower().start();

/** Shows what a saved file has changed in the server's markup. If that is nothing, it says nothing. */
export const followSite = ( file: string ): void => follower().follow( file );
