/**
 * The host for webpack and Rspack.
 *
 * A module that only calls an imported helper is never transformed, but what the helper registers
 * belongs to that module. So this intercepts the execution of every module, and accepts hot updates
 * on behalf of those that can safely run again.
 */
import { fileOfModule } from '../../../src/shared/module-id';
import { because } from '../../../src/shared/causes';
import table from '../../../src/transform/apis.json';
import { connect } from '../connect';
import type { Tracker, Evaluation, Outgoing } from '../../shared/host';
import { reportUnsupported } from '../../developer/notices/unsupported';
import { reportOutOfDate, turnsDownUpdates } from '../../developer/reload';
import { never } from '../../shared/waiting';
import { findCanvas } from '../../platform/wordpress/screen';
import { functionUsedInline } from './inline-callers';
import { waitForLateUpdates } from './late-updates';
import { hasExports, Libraries } from './libraries';
import { saveOfUpdate } from './saves';
import { receiveOwnUpdates } from './shared-global';
import type { ModuleFactory, WebpackHot, WebpackModule, WebpackRequire } from './types';

interface Disposed {
	module: WebpackModule;
	factory: ModuleFactory | undefined;
	parents: string[];
	isOnlySideEffects: boolean;
}

/** The public `module.hot` says neither whether a module is an entry nor whether it has hot code. */
const PRIVATE_HOT_FIELDS = [ '_main', '_selfAccepted', '_disposeHandlers', '_requireSelf' ];

/** Fast Refresh adds this dispose handler after a module's own code, and then starts a timer. */
const FAST_REFRESH_HANDLER = 'hotDisposeCallback';

const distinctNames = table.filter( ( it ) => ! it.common );
const TRACKED_CALL = new RegExp(
	`\\b(${ distinctNames.map( ( it ) => it.name ).join( '|' ) })\\)?\\(`
);

/**
 * Whether this stylesheet is reloaded by mini-css-extract-plugin's own code, which does not look
 * inside the canvas frame: https://github.com/WordPress/gutenberg/issues/48448
 */
const missesCanvas = ( { children }: WebpackModule ) =>
	children.some( ( id ) => /mini-css-extract-plugin\/dist\/hmr\//.test( id ) ) && !! findCanvas();

/** @return A function that finds a module's tracker by its hot object. */
export function connectWebpack(
	webpack: WebpackRequire,
	runtimeHot: WebpackHot
): ( hot: WebpackHot ) => Tracker | undefined {
	const graph = connect( {
		rerun: ( id ) => webpack.c[ id ]?.hot.invalidate(),
		hasRemoved: ( id ) => ! webpack.c[ id ],
	} );
	const missing = PRIVATE_HOT_FIELDS.filter( ( name ) => ! ( name in runtimeHot ) );
	reportUnsupported(
		'the bundler',
		missing.map( ( name ) => `module.hot.${ name }` )
	);

	const trackerByHot = new WeakMap< WebpackHot, Tracker >();
	const adopted = new WeakSet< WebpackModule >();
	const acceptedByUs = new WeakSet< WebpackModule >();
	const entries = new Set< string >();
	const seen = new Set< string >();
	/**
	 * The modules that finished before the runtime loaded, so that none of their calls was
	 * recorded.
	 */
	const unobserved = new Set< string >();
	const libraries = new Libraries( webpack, runtimeHot, graph );
	const blockJsonById = new Map< string, unknown >();

	let disposed = new Map< string, Disposed >();
	/**
	 * The self-accepting modules that webpack is about to run again, each with the function that
	 * runs it.
	 */
	let boundaries = new Map< string, () => void >();
	/**
	 * The modules that webpack has disposed of, and whose registrations have not been undone yet.
	 */
	const unretired: string[] = [];
	const hiddenLoaders = new WeakSet< object >();

	/**
	 * Makes a module that has run accept its own hot updates if that is safe, and adds a dispose
	 * handler to it.
	 */
	function adopt( id: string, module: WebpackModule, mustAccept = false ): void {
		if ( adopted.has( module ) ) {
			return;
		}
		adopted.add( module );
		const { hot } = module;
		const hasHotCode = !! hot._selfAccepted || hot._disposeHandlers.length > 0;
		// A module can run again by itself if no importer uses its exports: it has none, or it is
		// an entry.
		const isBoundary = entries.has( id ) || ( ! module.error && ! hasExports( module ) );
		if ( ( isBoundary || mustAccept ) && ! hot._selfAccepted ) {
			hot.accept();
			acceptedByUs.add( module );
		}

		const factory = webpack.m[ id ];
		hot.dispose( () => {
			const isLibrary = libraries.has( id ) && hasExports( module );
			const isOnlySideEffects = isBoundary && ! hasHotCode && ! module.error && ! isLibrary;
			disposed.set( id, {
				module,
				factory,
				parents: [ ...module.parents ],
				isOnlySideEffects,
			} );
			unretired.push( id );
		} );

		const requireSelf = hot._requireSelf;
		hot._requireSelf = () => {
			if ( ! boundaries.size ) {
				queueMicrotask( runBoundaries );
			}
			boundaries.set( id, requireSelf );
		};
	}

	function retireDisposed(): void {
		const outgoing = unretired.splice( 0 ).map( ( id ): Outgoing => {
			const { module, factory, isOnlySideEffects } = disposed.get( id )!;
			const call = unobserved.delete( id ) && TRACKED_CALL.exec( String( factory ) );
			if ( call ) {
				graph.requireReload( fileOfModule( id ), because( 'notTransformed', call[ 1 ] ) );
			}
			const isProjectFile = ! /node_modules|^\S+ (sync|lazy)|^[^.]/.test( id );
			const offered = isProjectFile && functionUsedInline( String( factory ) );
			if ( offered ) {
				graph.requireReload( fileOfModule( id ), because( 'calledInline', offered ) );
			}
			const isStale = missesCanvas( module );
			if ( isStale ) {
				reportOutOfDate(
					fileOfModule( id ),
					because( 'canvasStyle' ),
					saveOfUpdate( webpack )
				);
			}
			return {
				id,
				wasEdited: isProjectFile && ! isStale && webpack.m[ id ] !== factory,
				isOnlySideEffects: isOnlySideEffects && isProjectFile,
			};
		} );
		if ( outgoing.length ) {
			graph.retire( outgoing );
		}
	}

	/**
	 * Runs the self-accepting modules in the order of the page load. webpack would start with the
	 * edited module, and so might enter an import cycle at another point than a page load does.
	 */
	function runBoundaries(): void {
		const pending = boundaries;
		boundaries = new Map();
		retireDisposed();
		const order = [ ...seen ];
		const ids = [ ...pending.keys() ].sort(
			( a, b ) => order.indexOf( a ) - order.indexOf( b )
		);
		for ( const id of ids ) {
			try {
				if ( ! webpack.c[ id ] && ! graph.willReload() ) {
					pending.get( id )!();
				}
			} catch ( error ) {
				// The error has usually been reported already. But a module that failed earlier
				// throws again without being run.
				graph.fail( fileOfModule( id ), error );
			}
		}
		disposed.forEach( relinkImporters );
	}

	/**
	 * When webpack runs a self-accepting module again, it forgets that module's importers. This
	 * restores them, and invalidates those that would be left with its old exports.
	 */
	function relinkImporters( { parents }: Disposed, id: string ): void {
		const module = webpack.c[ id ];
		for ( const parentId of module ? parents : [] ) {
			const parent = webpack.c[ parentId ];
			if ( ! parent?.children.includes( id ) ) {
				continue;
			}
			if ( ! module!.parents.includes( parentId ) ) {
				module!.parents.push( parentId );
			}
			const holdsOldExports =
				! disposed.has( parentId ) &&
				acceptedByUs.has( module! ) &&
				! module!.error &&
				hasExports( module! );
			if ( holdsOldExports ) {
				parent.hot.invalidate();
			}
		}
	}

	/** The script element and the timer that `import()` adds are not side effects of its caller. */
	function hideChunkLoading(): void {
		// An update may bring the first `import()`, and these functions with it.
		for ( const [ kind, load ] of Object.entries( webpack.f ?? {} ) ) {
			if ( ! hiddenLoaders.has( load ) ) {
				webpack.f![ kind ] = ( ...args ) => graph.unwatched( () => load( ...args ) );
				hiddenLoaders.add( webpack.f![ kind ] );
			}
		}
	}

	function start( id: string, module: WebpackModule, hasEnded?: () => boolean ): Evaluation {
		if ( module.hot._main && ! seen.has( id ) ) {
			entries.add( id );
		}
		const isImportedLater = ! seen.has( id ) && ! disposed.size && ! graph.isEvaluating();
		if ( entries.has( id ) || isImportedLater ) {
			graph.addRoot( id );
		}
		seen.add( id );
		hideChunkLoading();
		const evaluation = graph.evaluate( id, {
			file: fileOfModule( id ),
			imports: module.children,
			hasEnded,
		} );
		trackerByHot.set( module.hot, evaluation.tracker );
		return evaluation;
	}

	function noteBlockJson( id: string, { exports }: WebpackModule ): void {
		if ( /(^|\/)block\.json$/.test( id ) ) {
			const metadata = structuredClone( exports );
			if ( disposed.size ) {
				const previous = blockJsonById.get( id );
				graph.changeBlockJson(
					fileOfModule( id ),
					previous,
					metadata,
					saveOfUpdate( webpack )
				);
			}
			blockJsonById.set( id, metadata );
		}
	}

	function run( id: string, module: WebpackModule, factory: () => void ): void {
		// A hand-written accept handler runs modules before `runBoundaries` does.
		graph.unwatched( retireDisposed );
		const previous = disposed.get( id )?.module;
		const evaluation = start( id, module );
		const { hot } = module;
		const { dispose } = hot;
		hot.dispose = ( handler ) => {
			if ( handler.name === FAST_REFRESH_HANDLER ) {
				evaluation.stopWatching();
			}
			dispose( handler );
		};
		try {
			factory();
		} catch ( error ) {
			module.error = error;
			evaluation.fail( error );
			// Fast Refresh calls `accept` at the end of a module, which this one did not reach. It
			// still has to accept the update that fixes it.
			adopt( id, module, !! previous?.hot._selfAccepted );
			throw error;
		}
		evaluation.end();
		graph.unwatched( () => noteBlockJson( id, module ) );
		if ( disposed.size ) {
			adopt( id, module );
			// An external module reads a global. If that is undefined, only a page load can enqueue
			// the script that sets it.
			if ( module.exports === undefined ) {
				const cause = because( 'newImport', id );
				graph.requireReload( fileOfModule( module.parents[ 0 ] ), cause );
			}
		}
	}

	function onStatus( status: string ): void {
		if ( status === 'prepare' ) {
			Object.entries( webpack.c ).forEach( ( [ id, module ] ) => adopt( id, module! ) );
		} else if ( status === 'dispose' ) {
			graph.beginDisposing();
		} else if ( status === 'apply' ) {
			graph.endDisposing();
			if ( unretired.length ) {
				graph.begin();
			}
		} else if ( status === 'idle' || status === 'abort' || status === 'fail' ) {
			retireDisposed();
			if ( disposed.size ) {
				libraries.judge( disposed.keys() );
			}
			if ( status !== 'idle' ) {
				const [ id = 'A module' ] = disposed.keys();
				graph.requireReload( fileOfModule( id ), because( 'declined' ) );
			}
			if ( disposed.size || status !== 'idle' ) {
				disposed = new Map();
				graph.commit( saveOfUpdate( webpack ) );
			}
		}
	}

	// `isEvaluating` also makes the runtime notice which modules have finished. That has to happen
	// before the next script runs, or that script's changes would be attributed to them.
	queueMicrotask( () => graph.isEvaluating() );

	for ( const [ id, module ] of Object.entries( webpack.c ) as [ string, WebpackModule ][] ) {
		if ( module.hot === runtimeHot ) {
			continue;
		}
		if ( id.startsWith( '@wordpress/' ) ) {
			// This only read a global. It has to do so again, to get one whose calls are watched.
			delete webpack.c[ id ];
		} else if ( module.loaded || module.error ) {
			unobserved.add( id );
			seen.add( id );
			graph.addFinished( id, { file: fileOfModule( id ), imports: module.children } );
			noteBlockJson( id, module );
			if ( module.hot._main ) {
				entries.add( id );
				graph.addRoot( id );
			}
		} else {
			start( id, module, () => module.loaded || !! module.error );
		}
	}

	webpack.i.push( ( options ) => {
		const { id, module, factory } = options;
		options.factory = function ( ...args ) {
			run( id, module, () => factory.apply( this, args ) );
		};
	} );
	runtimeHot.addStatusHandler( onStatus );
	runtimeHot.addStatusHandler(
		( status ) => status === 'prepare' && libraries.prepare( entries )
	);
	// After a failed update, webpack's client reloads the page even if that loses unsaved work.
	// webpack waits for a status handler's promise, so one that never resolves prevents that. It
	// also stops further updates while a reload is waiting.
	runtimeHot.addStatusHandler( ( status ) =>
		/^(abort|fail)$/.test( status ) || ( status === 'check' && turnsDownUpdates() )
			? never()
			: undefined
	);
	receiveOwnUpdates( webpack );
	waitForLateUpdates( webpack, runtimeHot );

	return ( hot ) => trackerByHot.get( hot );
}
