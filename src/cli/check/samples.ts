// Has the old version's page make samples. The browser's coverage says which of the project's code
// each `save` runs, so that samples get the values that it compares with, and what they never reach.
import type { CDPSession, Page } from 'playwright-core';
import type {
	CheckPage,
	Gap,
	Literal,
	Post,
	Sampled,
} from '../../../runtime/content/check/protocol';
import { BuiltScript, type Range } from './built-script';

/** A value that one round finds can lead to a helper with values of its own. */
const MAX_ROUNDS = 3;
/** Reading the coverage takes as long as sampling a block, so a large project's blocks share it. */
const MAX_GROUPS = 16;
const MAX_QUOTE = 80;
const COVERAGE = { callCount: true, detailed: true };

declare const blockRefreshCheck: CheckPage;

/** One function of the project. */
interface Covered extends Range {
	script: BuiltScript;
	hasRun: boolean;
	/** Its branches that have not run. */
	missed: Range[];
}

/** Call it before the page loads: the browser counts branches only in code that it compiles later. */
export async function startCoverage( page: Page ): Promise< CDPSession > {
	const session = await page.context().newCDPSession( page );
	await session.send( 'Profiler.enable' );
	await session.send( 'Profiler.startPreciseCoverage', COVERAGE );
	return session;
}

/** @return A function that gives the coverage of the project's scripts since it was last called. */
function coverageReader( page: Page, session: CDPSession, projectUrl: string ) {
	const scripts = new Map< string, Promise< BuiltScript > >();
	const load = async ( url: string ) =>
		new BuiltScript(
			await page.evaluate(
				async ( it ) =>
					( await fetch( it, { cache: 'force-cache' } as RequestInit ) ).text(),
				url
			)
		);
	return async (): Promise< Covered[] > => {
		const { result } = await session.send( 'Profiler.takePreciseCoverage' );
		const own = result.filter( ( { url } ) => url.startsWith( projectUrl ) );
		const covered = own.map( async ( { url, functions } ) => {
			scripts.set( url, scripts.get( url ) ?? load( url ) );
			const script = await scripts.get( url )!;
			return functions.map( ( { ranges: [ whole, ...branches ] } ) => ( {
				...whole,
				script,
				hasRun: whole.count > 0,
				missed: whole.count ? branches.filter( ( it ) => ! it.count ) : [ whole ],
			} ) );
		} );
		return ( await Promise.all( covered ) ).flat();
	};
}

const contains = ( outer: Covered, inner: Covered ) =>
	outer.script === inner.script &&
	outer.startOffset <= inner.startOffset &&
	inner.endOffset <= outer.endOffset;

const textOf = ( script: BuiltScript, range: Range ) =>
	script.source.slice( range.startOffset, range.endOffset );

/** Libraries always have branches that nothing reaches, so a helper's count only if they hold markup. */
function findGaps( { block, save, unsampled }: Sampled, functions: Covered[] ): Gap[] {
	const isInSave = ( { script, startOffset, endOffset }: Covered ) => {
		const start = script.source.lastIndexOf( save, startOffset );
		return start >= 0 && endOffset <= start + save.length;
	};
	const missed = functions.flatMap( ( it ) =>
		it.missed
			.filter( ( range ) => isInSave( it ) || it.script.hasTextIn( range ) )
			.map( ( range ) => textOf( it.script, range ).replace( /\s+/g, ' ' ) )
			// A minifier leaves such branches where the source had `?.`, or an early return.
			.filter( ( text ) => ! /^[\s?:;}]*(void 0|\.[\w$]+)?$/.test( text ) )
	);
	const reasons = unsampled.map( ( version ) =>
		version
			? `has no sample for deprecated[${ version - 1 }], which read back none that it saved`
			: 'has no sample, since it read back none that it saved'
	);
	if ( missed.length && ! unsampled.includes( 0 ) ) {
		const [ first ] = missed;
		const quote = first.length > MAX_QUOTE ? `${ first.slice( 0, MAX_QUOTE ) }…` : first;
		const branches = missed.length > 1 ? `${ missed.length } branches` : 'a branch';
		reasons.push( `has ${ branches } in its save that no sample reaches, such as: ${ quote }` );
	}
	return reasons.map( ( reason ) => ( { block, reason } ) );
}

/** Samples a group of blocks, and again with each value that the code they ran compares with. */
async function explore( page: Page, blocks: string[], takeCoverage: () => Promise< Covered[] > ) {
	const ran: Covered[] = [];
	const known = new Set< Literal >();
	let literals: Literal[] = [];
	for ( let round = 0; round < MAX_ROUNDS && ( ! round || literals.length ); round++ ) {
		await page.evaluate( ( it ) => blockRefreshCheck.explore( it.blocks, it.literals ), {
			blocks,
			literals,
		} );
		ran.push( ...( await takeCoverage() ).filter( ( it ) => it.hasRun ) );
		const found = [ ...new Set( ran.map( ( it ) => it.script ) ) ].flatMap( ( script ) =>
			script.literalsIn( ran.filter( ( it ) => it.script === script ) )
		);
		literals = [ ...new Set( found ) ].filter( ( it ) => ! known.has( it ) );
		literals.forEach( ( it ) => known.add( it ) );
	}
	return ran;
}

export async function makeSamples(
	page: Page,
	session: CDPSession,
	{ blocks, projectUrl }: { blocks: string[]; projectUrl: string }
): Promise< { samples: Post[]; gaps: Gap[] } > {
	const takeCoverage = coverageReader( page, session, projectUrl );
	const replay = ( ...args: Parameters< CheckPage[ 'replay' ] > ) =>
		page.evaluate( ( it ) => blockRefreshCheck.replay( ...it ), args );
	// An earlier call may have stopped it. What has run so far says nothing about `save`.
	await session.send( 'Profiler.startPreciseCoverage', COVERAGE );
	await session.send( 'Profiler.takePreciseCoverage' );

	const ranBy = new Map< string, Covered[] >();
	const size = Math.ceil( blocks.length / MAX_GROUPS );
	for ( let start = 0; start < blocks.length; start += size ) {
		const group = blocks.slice( start, start + size );
		const ran = await explore( page, group, takeCoverage );
		group.forEach( ( block ) => ranBy.set( block, ran ) );
	}

	const sampled = await replay( blocks, true );
	const incomplete = ( await takeCoverage() ).filter( ( it ) => it.missed.length );
	const incompleteIn = ( ran: Covered[] ) =>
		incomplete.filter( ( inner ) =>
			ran.some( ( outer ) => outer.hasRun && contains( outer, inner ) )
		);
	const gaps: Gap[] = [];
	for ( const it of sampled ) {
		if ( findGaps( it, incompleteIn( ranBy.get( it.block )! ) ).length ) {
			// The code may be that of another block of its group, of a child, or of a deprecation.
			await replay( [ it.block ], false );
			gaps.push( ...findGaps( it, incompleteIn( await takeCoverage() ) ) );
		}
	}
	await session.send( 'Profiler.stopPreciseCoverage' );
	const samples = sampled.flatMap( ( it ) => it.samples );
	return { samples: samples.map( ( content ) => ( { place: 'a sample', content } ) ), gaps };
}
