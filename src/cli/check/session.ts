// Runs the old version of a project and the working tree side by side, and compares them on content.
import { setTimeout as delay } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import type { BlockSettings, Post } from '../../../runtime/content/check/protocol';
import { readPackage } from '../../shared/packages';
import { findSuccessor } from '../../shared/renamed-block';
import { UserError } from '../../shared/user-error';
import { findBlindSpots, findBlockFiles, findUnregistered } from './blind-spots';
import { buildCommit, buildWorkingTree } from './build';
import { inBatches, readContent, readProject } from './content';
import { listWorkingTree } from './copy';
import { commitOf, defaultRef, isCheckedOut } from './git';
import { CannotTell, type Result } from './result';
import { makeSamples, startCoverage } from './samples';
import { openClosers, setStage, type Closers, type StageOptions } from './stage';
import { Tally } from './tally';

/** How much longer a block gets to register, before it counts as gone. */
const LATE_BLOCKS_MS = 2000;

export interface Options extends StageOptions {
	/** The default is the latest tag, or else HEAD. */
	from?: string;
	content?: string[];
	/** Which of the affected block types get samples. By default, all do. */
	isSampled?: ( block: string ) => boolean;
}

export interface Check {
	from: string;
	/** The project's block types, as the old version registers them. */
	oldBlocks: BlockSettings[];
	/** The `block.json` of each block that has one in the working tree. */
	blockFiles: Map< string, string >;
	/**
	 * Builds the working tree as it is now, and judges it.
	 *
	 * @param changes Files to take in place of those on disk, by their absolute paths.
	 */
	run( changes?: Map< string, Buffer > ): Promise< Result >;
	close(): Promise< void >;
}

/** Whatever the user can put right means that there is no answer. */
function giveUp( error: unknown ): never {
	const isPlain = error instanceof UserError && ! ( error instanceof CannotTell );
	throw isPlain ? new CannotTell( error.message ) : error;
}

const contentsOf = ( posts: Post[] ) => posts.map( ( it ) => it.content );
const ownOf = ( blocks: BlockSettings[] ) => blocks.filter( ( it ) => it.isOwn );
const namesOf = ( blocks: BlockSettings[] ) => blocks.map( ( it ) => it.name );

/** The block types that the old version leaves alone, and the new one changes, filters or removes. */
function findAffected( old: BlockSettings[], now: BlockSettings[] ): string[] {
	const byName = new Map( now.map( ( it ) => [ it.name, it ] ) );
	return namesOf(
		old.filter( ( it ) => ! it.isOwn && ! isDeepStrictEqual( it, byName.get( it.name ) ) )
	);
}

/** A wrong path or password is better found before the builds than after them. */
async function tryContent( source: string ): Promise< void > {
	const posts = readContent( source, process.env )[ Symbol.asyncIterator ]();
	const { done } = await posts.next();
	await posts.return?.();
	if ( done ) {
		throw new CannotTell(
			`--content ${ source } has no post with blocks. Name an export, block markup or a site.`
		);
	}
}

async function open( options: Options, closers: Closers, isEager: boolean ) {
	const { onProgress, content = [] } = options;
	const stage = setStage( options, closers );
	const { layout, timed } = stage;
	const from = options.from ?? defaultRef( layout.repository );
	const commit = commitOf( layout.repository, from );
	for ( const each of content ) {
		await tryContent( each );
	}
	const buildNew = ( changes?: Map< string, Buffer > ) =>
		stage.build( 'the working tree', ( job ) => buildWorkingTree( job, changes ) );

	// The builds take longest, so all else is done meanwhile.
	let earlyBuild = isEager ? buildNew() : undefined;
	const oldBuild = stage.build( from, ( job ) => buildCommit( job, commit ) );
	timed( 'Copies' );
	const start = await stage.launch();

	let coverage!: Awaited< ReturnType< typeof startCoverage > >;
	const old = await start( from, await oldBuild, async ( page ) => {
		coverage = await startCoverage( page );
	} );
	const oldBlocks = ownOf( old.blocks );
	if ( ! oldBlocks.length ) {
		const cause = old.errors[ 0 ] ? ` (${ old.errors[ 0 ] })` : '';
		const fix = layout.buildFolder
			? 'Give --from a version that has blocks, or name a plugin that it needs with --with.'
			: 'If it needs building, give package.json a "build" script.';
		throw new CannotTell( `${ from } registers no block in the editor${ cause }. ${ fix }` );
	}
	const sample = ( blocks: string[] ) =>
		old.editor.watch(
			makeSamples( old.editor.page, coverage, {
				blocks: blocks.filter( options.isSampled ?? Boolean ),
				projectUrl: old.url,
			} )
		);
	onProgress?.( 'Making samples' );
	const ofOwn = await sample( namesOf( oldBlocks ) );
	timed( 'Samples' );
	const blockFiles = findBlockFiles( listWorkingTree( layout.repository ), layout.folder );

	async function run( changes?: Map< string, Buffer > ): Promise< Result > {
		const build = await ( earlyBuild ?? buildNew( changes ) );
		earlyBuild = undefined;
		timed( 'Waiting for the build' );
		const now = await start( 'the working tree', build );
		if ( namesOf( oldBlocks ).some( ( name ) => ! namesOf( now.blocks ).includes( name ) ) ) {
			await delay( LATE_BLOCKS_MS );
			now.blocks = await now.editor.call( 'ready', now.url );
		}
		const others = findAffected( old.blocks, now.blocks );
		const ofOthers = others.length ? await sample( others ) : { samples: [], gaps: [] };
		const samples = [ ...ofOwn.samples, ...ofOthers.samples ];
		const names = [ ...namesOf( oldBlocks ), ...others ];
		const tally = new Tally();

		/** The old page reads a batch while the new one judges the batch before it. */
		async function judge( posts: AsyncIterable< Post > | Post[], areSamples = false ) {
			let [ count, judging ] = [ 0, Promise.resolve() ];
			for await ( const batch of inBatches( posts ) ) {
				const reading = await old.editor.call( 'read', batch, names );
				await judging;
				judging = now.editor
					.call( 'judge', reading )
					.then( ( judgement ) => tally.add( judgement, batch, areSamples ) );
				judging.catch( () => {} );
				count += batch.length;
			}
			await judging;
			return count;
		}

		onProgress?.( 'Comparing the two versions' );
		await judge( samples, true );
		let posts = await judge( readProject( old.project ) );
		timed( 'Judging the samples' );
		for ( const each of content ) {
			posts += await judge( readContent( each, process.env ) );
		}
		timed( 'Judging the content' );

		const crashes = await now.editor.call( 'open', contentsOf( samples ) );
		if ( crashes.length ) {
			const suspects = crashes.map( ( { post } ) => samples[ post ] );
			const before = await old.editor.call( 'open', contentsOf( suspects ) );
			const threwBefore = new Set( before.map( ( { post } ) => post ) );
			const harms = crashes.filter( ( _, index ) => ! threwBefore.has( index ) );
			tally.addHarms( harms, samples, true );
		}
		timed( 'Opening the samples' );
		await now.stop();

		const { notes, ...found } = tally.sum();
		const added = ownOf( now.blocks ).filter( ( it ) => ! names.includes( it.name ) );
		for ( const finding of found.findings.filter( ( it ) => it.kind === 'unregistered' ) ) {
			const gone = old.blocks.find( ( it ) => it.name === finding.block )!;
			finding.successor = findSuccessor( gone, added );
		}
		if ( ! layout.buildFolder && readPackage( layout.folder ).scripts ) {
			notes.unshift( 'package.json has no "build" script, so nothing was built.' );
		}
		if ( ! changes && isCheckedOut( layout.repository, commit ) ) {
			notes.unshift(
				`The working tree is the same as ${ from }. To check a change, name the version before it with --from.`
			);
		}
		return {
			...found,
			blocks: ownOf( now.blocks ),
			samples: samples.length,
			posts,
			gaps: [
				...ofOwn.gaps,
				...ofOthers.gaps,
				...findUnregistered( blockFiles.keys(), [ old, now ] ),
			],
			notes: [ ...findBlindSpots( old, now ), ...notes ],
		};
	}
	return { from, oldBlocks, blockFiles, run };
}

async function openAnd( options: Options, isEager: boolean ): Promise< Check > {
	const { closers, close } = openClosers();
	try {
		const { run, ...check } = await open( options, closers, isEager );
		return { ...check, run: ( changes ) => run( changes ).catch( giveUp ), close };
	} catch ( error ) {
		await close();
		giveUp( error );
	}
}

/** Starts the old version, against which the working tree can then be run several times. */
export const openCheck = ( options: Options ): Promise< Check > => openAnd( options, false );

/** Checks the working tree once, which lets it build while the old version starts. */
export async function checkOnce( options: Options ) {
	const check = await openAnd( options, true );
	try {
		return { from: check.from, blockFiles: check.blockFiles, result: await check.run() };
	} finally {
		await check.close();
	}
}
