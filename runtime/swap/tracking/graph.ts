import { changeBlockJson } from '../registries/blocks/block-json';
import {
	acceptChanges,
	attributeChanges,
	currentContext,
	popContext,
	pushContext,
	unwatched,
	watchWith,
	type Context,
} from '../update/context';
import { followServer } from '../../platform/server-link';
import { fileKey } from '../../platform/wordpress/assets';
import { noteHooksOfPageLoad } from '../registries/hook-runs';
import { isLoading } from './callbacks';
import { beginDisposing, endDisposing } from './dispose-handlers';
import { startWatch } from './watch';
import { watchedPackages } from './watch/packages';
import { createTracker } from './tracker';
import { runRefreshPass } from '../../platform/react/fast-refresh';
import type { Evaluation, Graph, Host, ModuleInfo } from '../../shared/host';
import { nextPosition } from '../history/list';
import { addRoot, createVersion, type Bundle, type Module, type Root } from '../history/modules';
import { prepareForTrials } from '../update/trial';
import { beginUpdate, openUpdate } from '../update/update';
import { forgetCleanedDispatches, forgetDisposeHandlers, watchStores } from './dispatches';

/** Remembers when a page load runs this root, and when it runs the root's `domReady` callbacks. */
function markRoot( module: Module ): void {
	attributeChanges();
	const now = nextPosition();
	const { src } = ( document.currentScript ?? {} ) as { src?: string };
	const root: Root = {
		module,
		positions: { evaluation: now, ready: now },
		script: src && fileKey( src ),
	};
	addRoot( root );
	if ( isLoading( module.bundle ) ) {
		module.bundle.runsBeforeReady = true;
	}
	document.addEventListener( 'DOMContentLoaded', () => {
		attributeChanges();
		root.positions.ready = nextPosition();
	} );
}

function evaluate( module: Module, info: ModuleInfo ): Evaluation {
	if ( module.live && ! module.live.isRetired ) {
		unwatched( () => beginUpdate().retire( [ module ] ) );
	}
	watchStores();
	const version = createVersion( module, info );
	openUpdate()?.receive( version );
	module.live = version;
	const context: Context = { version, phase: 'evaluation', hasEnded: info.hasEnded };
	pushContext( context );

	return {
		tracker: createTracker( version ),
		stopWatching() {
			attributeChanges();
			// After a top-level `await`, the module ends in a later context.
			( currentContext() ?? context ).isPaused = true;
		},
		end() {
			popContext( context );
			watchStores();
		},
		fail( error ) {
			popContext( context );
			version.hasFailed = true;
			openUpdate()?.fail( version.file, error );
		},
	};
}

export function createGraph( host: Host ): Graph {
	const bundle: Bundle = { host, modules: new Map(), runsBeforeReady: false };

	function moduleFor( id: string ): Module {
		let module = bundle.modules.get( id );
		if ( ! module ) {
			module = { id, bundle, latePositions: new Map(), dispatches: [], marks: [] };
			bundle.modules.set( id, module );
		}
		return module;
	}

	watchWith( startWatch );
	prepareForTrials();

	// A capturing listener runs before those of other scripts. It records what they have changed so
	// far, because changes that are found at the same time cannot be put in order.
	window.addEventListener( 'DOMContentLoaded', attributeChanges, { capture: true } );
	window.addEventListener( 'DOMContentLoaded', watchStores, { capture: true } );
	window.addEventListener( 'DOMContentLoaded', noteHooksOfPageLoad );

	// Fast Refresh starts to record failed error boundaries only after its first pass, so one is
	// run now.
	runRefreshPass();
	document.addEventListener( 'DOMContentLoaded', runRefreshPass );

	return {
		addRoot( id ) {
			if ( ! moduleFor( id ).isRoot ) {
				unwatched( () => markRoot( moduleFor( id ) ) );
			}
		},
		addFinished( id, info ) {
			moduleFor( id ).live = { ...createVersion( moduleFor( id ), info ), isUnseen: true };
		},
		evaluate: ( id, info ) => evaluate( moduleFor( id ), info ),
		isEvaluating: () => currentContext()?.phase === 'evaluation',
		unwatched,
		watchedPackages,

		begin: () => void beginUpdate(),
		beginDisposing() {
			forgetDisposeHandlers();
			beginDisposing();
		},
		endDisposing,
		retire( outgoing ) {
			const update = beginUpdate();
			for ( const { id, wasEdited, isOnlySideEffects } of outgoing ) {
				update.describe( moduleFor( id ), wasEdited, isOnlySideEffects );
			}
			const modules = outgoing.map( ( { id } ) => moduleFor( id ) );
			forgetCleanedDispatches( modules );
			update.retire( modules );
		},
		changeBlockJson( file, previous, next, save ) {
			const update = beginUpdate();
			attributeChanges();
			const cause = update.guard( file, () => changeBlockJson( previous, next ) );
			acceptChanges();
			if ( cause && ! followServer( { save, file } ) ) {
				update.requireReload( file, cause );
			}
		},
		fail: ( file, error ) => beginUpdate().fail( file, error ),
		requireReload: ( file, cause ) => beginUpdate().requireReload( file, cause ),
		willReload: () => openUpdate()?.willReload() ?? false,
		commit( save ) {
			if ( save ) {
				openUpdate()?.serve( save );
			}
			openUpdate()?.close();
		},
	};
}
