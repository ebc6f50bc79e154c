import type { Host, ModuleInfo } from '../host';
import type { Change } from './list';

/** When a page load makes a call: as modules run, when the DOM is ready, or at any later time. */
export type Phase = 'evaluation' | 'ready' | 'late';

export interface Registration {
	phase: Phase;
	/** How many of the owner's imports had run. It places the call among theirs. */
	importsBefore: number;
	changes: Change[];
	/** Milliseconds since the owner started to run. */
	delay: number;
	/** No module was running, so it went to the one that holds the call. */
	hasAssumedOwner: boolean;
}

/** A listener or a timer. */
export interface Effect {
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
	/** How many of its module's `dispatches` it has made or repeated. */
	dispatchCount: number;
	/** It came with an update, not with the page. */
	isUpdate: boolean;
	isReplacement: boolean;
	isRetired: boolean;
	hasFailed: boolean;
	/** Why this version can be neither undone nor run again. */
	reloadCause?: string;
	/** A side effect that its predecessor probably had too, and that nothing has undone. */
	repeatedEffect?: string;
	/** Whether other hot code answers for such an effect. It is known once the module has run. */
	cleansUp?: boolean;
}

export interface Module {
	id: string;
	bundle: Bundle;
	/** The version whose registrations count. A retired one still says what the module imports. */
	live?: Version;
	/** A version that ran well in an update that was rolled back. The next update includes it. */
	postponed?: Version;
	isRoot?: boolean;
	/** What the stores have got from any of its versions, in order. */
	dispatches: Dispatch[];
	/** Whether any version registered or subscribed. */
	hasRegistered?: boolean;
	/** When the page load first saw it register, and under which root. */
	firstSeen?: { position: number; root: Root | undefined };
	/** When the page load made each late change, for later versions to take its place. */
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
	/** The server no longer prints that tag. */
	isDropped?: boolean;
}

const roots: Root[] = [];

export function addRoot( root: Root ): void {
	root.module.isRoot = true;
	roots.push( root );
}

export const allRoots = (): readonly Root[] => roots;

/** Gives a root that came after the page load its place in one. */
export function moveRoot( root: Root, side: 'before' | 'after', neighbour: Root ): void {
	roots.splice( roots.indexOf( root ), 1 );
	roots.splice( roots.indexOf( neighbour ) + Number( side === 'after' ), 0, root );
	root.positions = { ...neighbour.positions };
	for ( const { firstSeen } of side === 'after'
		? neighbour.module.bundle.modules.values()
		: [] ) {
		if ( firstSeen?.root === neighbour ) {
			root.positions.evaluation = Math.max( root.positions.evaluation, firstSeen.position );
		}
	}
}

export const latestRoot = (): Root | undefined => roots.at( -1 );

export function createVersion( module: Module, { file, imports }: ModuleInfo ): Version {
	return {
		module,
		file,
		imports,
		startedAt: performance.now(),
		registrations: new Set(),
		effects: new Set(),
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
 * Goes through the live code as a page load would: root by root, each module once, imports first.
 * It gives each change the position that places it among the changes of code that we do not track.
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
