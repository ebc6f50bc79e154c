/**
 * The host for Vite.
 *
 * Vite's own hot updates import each accepting module separately, and reload every open page if a
 * changed module has no accepting importer. So the dev server only says which modules were saved.
 * The page works out which of its modules are outdated, and imports one generated module that runs
 * them all in a single task.
 */
import { because } from '../../../src/shared/causes';
import { connect } from '../connect';
import { wasCutOff } from '../../shared/leaving';
import type { Tracker, Evaluation } from '../../shared/host';
import { isSameSequence } from '../../shared/values';
import type { ModuleFacts } from '../../shared/protocol';
import type { Save } from '../../shared/save';
import { componentSignature } from './refresh';

type Exports = Record< string, unknown >;

/** A module that has run to its end. */
interface Module extends ModuleFacts {
	hasExports: boolean;
	/**
	 * Set if the module exports only components. Fast Refresh can swap them as long as this stays
	 * the same.
	 */
	signature?: unknown[];
	blockJson?: unknown;
}

/**
 * One import of outdated modules. If it leaves an importer with old exports, the update takes
 * another round.
 */
interface Round {
	save: Save;
	outdated: Set< number >;
	edited: Set< number >;
	hasBegun: boolean;
	time: number;
	/** The modules that have run, in order, and whether their importers now hold old exports. */
	ran: Map< number, boolean >;
}

export const SERVER_URL = import.meta.url.replace( /\/@.*/, '' );

const modules = new Map< number, Module >();
const entries = new Set< number >();
const entryUrls = new Set< string >();
const factsByKey = new Map< number, ModuleFacts >();
const trackerByHot = new WeakMap< object, Tracker >();
const toRunAgain = new Set< number >();
const graph = connect( {
	rerun: ( id ) => void toRunAgain.add( Number( id ) ),
	runsAfterParsing: true,
} );

let running: { facts: ModuleFacts; evaluation: Evaluation } | undefined;
let round: Round | undefined;
/** The latest timestamp in a module's URL. The browser runs a module once for each URL. */
let latestTime = 0;
/**
 * Outside an update, this holds the entry or dynamic import that the current task is running. WebKit
 * may run several with no microtask between them.
 */
let rootImports: string[] | undefined;
let rootCount = 0;

/** The modules that stand for WordPress's packages run before the module that imports them. */
export const watchedPackages = () => graph.watchedPackages();

export const hasEntry = ( url: string ) => entryUrls.has( url );

export function entryLoaded( key: number, url: string ) {
	entries.add( key );
	entryUrls.add( url );
}

/** In an import cycle a module can be called before it has started, and so has no `hot` yet. */
export const findTracker = ( hot?: object ) =>
	hot ? trackerByHot.get( hot ) : running?.evaluation.tracker;

export function moduleStarted( facts: ModuleFacts, url: string, hot?: object ) {
	// If the previous module has not ended, it is waiting at a top-level `await`.
	endRunning();
	const time = Number( new URL( url ).searchParams.get( 't' ) );
	latestTime = Math.max( latestTime, time );
	if ( round && time >= round.time ) {
		begin( round );
	} else if ( ! rootImports ) {
		openRoot( modules.has( facts.key ) );
	}

	const { key, file, imports } = facts;
	factsByKey.set( key, facts );
	// This cannot wait for the module's end, which a top-level `await` puts in a later task.
	const isApart = ( it: string ) =>
		entries.has( Number( it ) ) || ! imports.includes( Number( it ) );
	rootImports?.splice( 0, Infinity, ...rootImports.filter( isApart ), String( key ) );
	const evaluation = graph.evaluate( String( key ), { file, imports: imports.map( String ) } );
	if ( hot ) {
		trackerByHot.set( hot, evaluation.tracker );
	}
	running = { facts, evaluation };
}

export function moduleEnded( key: number, exports: Exports ) {
	const previous = modules.get( key );
	const module: Module = {
		...factsByKey.get( key )!,
		hasExports: Object.keys( exports ).length > 0,
		signature: componentSignature( key, exports ),
	};
	modules.set( key, module );
	endRunning();

	if ( /(^|\/)block\.json$/.test( module.file ) ) {
		module.blockJson = structuredClone( exports.default );
		if ( round?.hasBegun ) {
			graph.changeBlockJson( module.file, previous?.blockJson, module.blockJson, round.save );
		}
	}
	if ( round?.hasBegun ) {
		round.ran.set( key, !! previous && ! canStandIn( module, previous ) );
	}
}

function endRunning() {
	running?.evaluation.end();
	running = undefined;
}

/**
 * Imports run before their importer, so the entry or dynamic import that is being loaded is known
 * only when its last module has run. A placeholder root is registered until then.
 */
function openRoot( isRunningAgain: boolean ) {
	rootImports = [];
	if ( ! isRunningAgain ) {
		const id = `root ${ ++rootCount }`;
		graph.addRoot( id );
		graph.addFinished( id, { file: id, imports: rootImports } );
	}
	queueMicrotask( () => {
		for ( const key of rootImports! ) {
			if ( ! isRunningAgain && ! entries.has( Number( key ) ) ) {
				// It is a dynamic import. Making it a root lets an update of its importer wait for it.
				graph.addRoot( key );
			}
		}
		rootImports = undefined;
		endRunning();
		// Vite itself runs a module again if it has a hand-written `import.meta.hot.accept()`. That
		// opens an update, which has to be ended here.
		if ( ! round?.hasBegun ) {
			graph.commit();
		}
	} );
}

const canStandIn = ( next: Module, previous: Module ) =>
	next.signature && previous.signature
		? isSameSequence( next.signature, previous.signature )
		: ! next.hasExports && ! previous.hasExports;

const importsOf = ( { imports, lazyImports }: Module ) => [ ...imports, ...lazyImports ];

function importersOf( key: number ) {
	return [ ...modules.values() ]
		.filter( ( module ) => importsOf( module ).includes( key ) )
		.map( ( module ) => module.key );
}

/** Whether the module can run again by itself, without leaving an importer with its old exports. */
function acceptsItself( { key, hasExports, signature }: Module ) {
	return ! hasExports || !! signature || ( entries.has( key ) && ! importersOf( key ).length );
}

/** The modules that the entries lead to, in the order in which a page load meets them. */
function reachable() {
	const found = new Set< number >();
	const visit = ( key: number ) => {
		if ( modules.has( key ) && ! found.has( key ) ) {
			found.add( key );
			importsOf( modules.get( key )! ).forEach( visit );
		}
	};
	entries.forEach( visit );
	return found;
}

function retire( keys: number[], edited: Set< number > ) {
	graph.retire(
		keys.map( ( key ) => ( {
			id: String( key ),
			wasEdited: edited.has( key ),
			isOnlySideEffects:
				! modules.get( key )!.signature && acceptsItself( modules.get( key )! ),
		} ) )
	);
}

/**
 * The update begins only when the new modules have been fetched, so that blocks are not
 * unregistered during the download.
 */
function begin( current: Round ) {
	if ( ! current.hasBegun ) {
		current.hasBegun = true;
		graph.begin();
		retire( [ ...current.outdated ], current.edited );
	}
}

/** @return The modules that are out of date after it. */
async function runRound(
	keys: number[],
	edited: Set< number >,
	time: number,
	save: Save
): Promise< number[] > {
	const outdated = new Set( keys );
	const order = [ ...reachable() ];
	for ( const key of outdated ) {
		const module = modules.get( key )!;
		if ( ! order.includes( key ) ) {
			graph.requireReload( module.file, because( 'untraceable' ) );
			return [];
		}
		if ( ! acceptsItself( module ) ) {
			importersOf( key ).forEach( ( importer ) => outdated.add( importer ) );
		}
	}

	// These run in the order of a page load, which decides at which module an import cycle is
	// entered.
	const roots = order.filter(
		( key ) =>
			outdated.has( key ) && ( entries.has( key ) || acceptsItself( modules.get( key )! ) )
	);
	const kept = [ ...modules.keys() ].filter( ( key ) => ! outdated.has( key ) );
	const list = ( each: number[] ) => each.map( ( key ) => key.toString( 36 ) ).join( '.' );
	latestTime = Math.max( latestTime + 1, time );
	const current = ( round = {
		save,
		outdated,
		edited,
		time: latestTime,
		hasBegun: false,
		ran: new Map(),
	} );
	const query = `time=${ latestTime }&roots=${ list( roots ) }&kept=${ list( kept ) }`;
	try {
		await import( /* @vite-ignore */ `${ SERVER_URL }/@block-refresh/update.js?${ query }` );
	} catch ( error ) {
		if ( current.hasBegun || ! ( await wasCutOff() ) ) {
			throw error;
		}
		// A browser may remember that a module has failed to load, and a new round has new URLs.
		return runRound( keys, edited, time, save );
	}

	const stale = [ ...current.ran ]
		.flatMap( ( [ key, changedExports ] ) => ( changedExports ? importersOf( key ) : [] ) )
		.filter( ( key ) => ! current.ran.has( key ) && ! outdated.has( key ) );
	const helpers = [ ...toRunAgain ].filter( ( key ) => ! current.ran.has( key ) );
	toRunAgain.clear();
	return [ ...stale, ...helpers ];
}

/**
 * Swaps the saved modules that this page has, as one update.
 *
 * @return Whether it worked. If not, the last working version is still in place.
 */
export async function update( saved: number[], time: number, save: Save ): Promise< boolean > {
	const edited = new Set( saved.filter( ( key ) => modules.has( key ) ) );
	if ( ! edited.size ) {
		return true;
	}
	const before = reachable();
	try {
		let keys = [ ...edited ];
		while ( keys.length && ! graph.willReload() ) {
			keys = await runRound( keys, edited, time, save );
		}
		const after = reachable();
		const dropped = [ ...new Set( [ ...before, ...( round?.ran.keys() ?? [] ) ] ) ].filter(
			( key ) => ! after.has( key )
		);
		if ( dropped.length ) {
			retire( dropped, new Set() );
			dropped.forEach( ( key ) => modules.delete( key ) );
		}
		return true;
	} catch ( error ) {
		const { file } = modules.get( [ ...edited ][ 0 ] )!;
		const missing = ( error as { missingScript?: string } | undefined )?.missingScript;
		running?.evaluation.fail( error );
		running = undefined;
		graph.fail( file, error );
		if ( missing ) {
			graph.requireReload( file, because( 'newImport', missing ) );
		}
		return false;
	} finally {
		round = undefined;
		graph.commit( save );
	}
}
