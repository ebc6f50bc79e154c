import type { Cause } from '../../../src/shared/causes';
import type { Host, ModuleInfo } from '../../shared/host';
import type { Change } from './list';

/** When a page load makes a call: as modules run, when the DOM is ready, or at any later time. */
export type Phase = 'evaluation' | 'ready' | 'late';

export interface Registration {
	phase: Phase;
	/**
	 * How many of the module's imports had run before the call. It orders this call among the calls
	 * that those imports make.
	 */
	importsBefore: number;
	changes: Change[];
	/** Milliseconds since the owner started to run. */
	delay: number;
	/**
	 * No module was running at the time, so the call was attributed to the module whose source
	 * contains it.
	 */
	hasAssumedOwner: boolean;
}

/** A side effect that the runtime cannot undo. */
export interface Mark {
	cause: Cause;
	/** Whether it is still there. Without this function, it always is. */
	remains?(): boolean;
}

/** A listener or a timer. */
export interface Effect {
	/** The function of the browser or of jQuery that started it. */
	name?: string;
	setActive?( isActive: boolean ): void;
	dispose?(): void;
}

/** An action that a module dispatched to a data store while it was evaluated. */
export interface Dispatch {
	store: string;
	action: string;
	args: unknown[];
	result?: unknown;
}

/** One run of a module, and all that it did. */
export interface Version {
	module: Module;
	file: string;
	imports: readonly string[];
	startedAt: number;
	registrations: Set< Registration >;
	effects: Set< Effect >;
	/** How many effects of each name it has started. */
	started: Map< string, number >;
	/** The hooks that it has run. */
	hooksRun: Set< string >;
	/** Whether it is one of the project's scripts, whose side effects are recorded. */
	isWatched: boolean;
	/** It had run before the runtime loaded, so its side effects are not known. */
	isUnseen?: boolean;
	/** It replaces such a version, which probably had the same side effects. */
	followsUnseen: boolean;
	/** How many of its module's `dispatches` it has made or repeated. */
	dispatchCount: number;
	/** It was loaded by a hot update, and not by the page load. */
	isUpdate: boolean;
	isReplacement: boolean;
	isRetired: boolean;
	hasFailed: boolean;
	/** Why an update of this module has to reload the page. */
	reloadCause?: Cause;
}

export interface Module {
	id: string;
	bundle: Bundle;
	/**
	 * The current version. It stays here after it is retired, because it still records what the
	 * module imports.
	 */
	live?: Version;
	/** A version that ran well in an update that was rolled back. The next update includes it. */
	postponed?: Version;
	isRoot?: boolean;
	/** The actions that its versions have dispatched to data stores, in order. */
	dispatches: Dispatch[];
	/** What its versions have left on the page, the failed ones included. */
	marks: Mark[];
	/** Whether any version registered or subscribed. */
	hasRegistered?: boolean;
	/**
	 * The position of its first registration during the page load, and the root that was running
	 * then.
	 */
	firstSeen?: { position: number; root: Root | undefined };
	/**
	 * The position of each change that it made after the page had loaded. The same change by a
	 * later version gets the same position.
	 */
	latePositions: Map< string, number >;
}

/** The modules that one host looks after. */
export interface Bundle {
	host: Host;
	modules: Map< string, Module >;
	/** Whether its scripts run before `DOMContentLoaded`, so that `domReady` defers its callback. */
	runsBeforeReady: boolean;
}

/** Where a page load starts to run modules: an entry or a dynamic import. */
export interface Root {
	module: Module;
	positions: Record< 'evaluation' | 'ready', number >;
	/** The file of the `script` tag that ran it, if one did. */
	script?: string;
	/** PHP no longer enqueues that script. */
	isDropped?: boolean;
}

const roots: Root[] = [];

export function addRoot( root: Root ): void {
	root.module.isRoot = true;
	roots.push( root );
}

export const allRoots = (): readonly Root[] => roots;

/** Moves a root that was loaded later to where a page load would now run it. */
export function moveRoot( root: Root, side: 'before' | 'after', neighbour: Root ): void {
	roots.splice( roots.indexOf( root ), 1 );
	roots.splice( roots.indexOf( neighbour ) + Number( side === 'after' ), 0, root );
	root.positions = { ...neighbour.positions };
	// If it ran during the page load too, as a folder does that is renamed and back, that place is void.
	for ( const { firstSeen } of root.module.bundle.modules.values() ) {
		if ( firstSeen?.root === root ) {
			firstSeen.root = undefined;
		}
	}
	for ( const { firstSeen } of side === 'after'
		? neighbour.module.bundle.modules.values()
		: [] ) {
		if ( firstSeen?.root === neighbour ) {
			root.positions.evaluation = Math.max( root.positions.evaluation, firstSeen.position );
		}
	}
}

export const latestRoot = (): Root | undefined => roots.at( -1 );

/** Libraries, this package when it is linked, and stylesheets, which their loaders swap. */
const NOT_WATCHED =
	/node_modules|(^|\/)dist\/runtime\/|\.(s?[ac]ss|less|styl|stylus|pcss|postcss|sss)(\?|$)/;

export function createVersion( module: Module, { file, imports }: ModuleInfo ): Version {
	return {
		module,
		file,
		imports,
		startedAt: performance.now(),
		registrations: new Set(),
		effects: new Set(),
		started: new Map(),
		hooksRun: new Set(),
		isWatched: ! NOT_WATCHED.test( file ),
		followsUnseen: !! module.live?.isUnseen,
		dispatchCount: 0,
		isUpdate: false,
		isReplacement: module.live !== undefined,
		isRetired: false,
		hasFailed: false,
	};
}

export const isLive = ( version: Version ): boolean =>
	version.module.live === version && ! version.isRetired;

/** The modules that a version imports, directly or not. */
export function dependenciesOf( version: Version ): Set< Module > {
	const found = new Set< Module >();
	const collect = ( { imports }: Version ) => {
		for ( const id of imports ) {
			const module = version.module.bundle.modules.get( id );
			if ( module?.live && ! found.has( module ) ) {
				found.add( module );
				collect( module.live );
			}
		}
	};
	collect( version );
	return found;
}

/**
 * Visits the live modules in the order in which a page load would run them: root by root, each
 * module once, and imports before their importer. It gives each change a position, which orders it
 * among the changes of untracked code.
 */
export function walkInColdOrder(): { versions: Set< Version >; changes: Change[] } {
	const visited = new Set< Module >();
	const versions = new Set< Version >();
	const changes: Change[] = [];

	for ( const root of roots.filter( ( it ) => ! it.isDropped ) ) {
		const positions = { ...root.positions };

		const visit = ( module: Module ) => {
			const version = module.live;
			if ( ! version || visited.has( module ) ) {
				return;
			}
			visited.add( module );

			let importsVisited = 0;
			const visitImportsUpTo = ( count: number ) => {
				while ( importsVisited < count ) {
					const imported = module.bundle.modules.get(
						version.imports[ importsVisited++ ]
					);
					if ( imported && ! imported.isRoot ) {
						visit( imported );
					}
				}
			};

			if ( ! version.isRetired ) {
				versions.add( version );
				const inCallOrder = [ ...version.registrations ].sort(
					( a, b ) => a.importsBefore - b.importsBefore
				);
				for ( const { phase, importsBefore, changes: made } of inCallOrder ) {
					visitImportsUpTo( importsBefore );
					if ( phase === 'evaluation' && module.firstSeen?.root === root ) {
						positions.evaluation = Math.max(
							positions.evaluation,
							module.firstSeen.position
						);
					}
					for ( const change of made ) {
						if ( phase !== 'late' ) {
							change.position = positions[ phase ];
						}
						change.rank = changes.push( change );
					}
				}
			}
			visitImportsUpTo( version.imports.length );
		};
		visit( root.module );
	}
	return { versions, changes };
}
