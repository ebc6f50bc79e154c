/** `createRoot` and the older `render`: a module that runs again renders into the root that it had. */
import { isolate } from '../../shared/isolate';
import { isLive, type Effect, type Module, type Version } from '../history/modules';
import { markActive } from '../history/replay';
import { addToTrial } from '../update/trial';
import { openUpdate } from '../update/update';
import type { TrackedCall } from './registration';

interface Root {
	render( element: unknown ): void;
	unmount(): void;
}

interface Mount {
	root: Root;
	/** The module that last created this root. */
	module: Module;
	/** The module versions that use this root. It is unmounted when an edit leaves it with none. */
	owners: Set< Version >;
	/** What the root was last given to render. */
	element?: unknown;
}

type Container = Element & { _reactRootContainer?: unknown };

const mountByContainer = new WeakMap< Container, Mount >();

/**
 * Delays a render until the update is committed. Fast Refresh has to see the new components before
 * React renders them, and a failed update must render nothing.
 */
function whenLive( owner: Version, run: () => void ): void {
	if ( ! openUpdate() ) {
		return void ( isLive( owner ) && run() );
	}
	const schedule = () =>
		openUpdate()?.afterCommit(
			() => isLive( owner ) && owner.effects.delete( waiting ) && run()
		);
	// If this update is rolled back, the next update may still include this version, so the render
	// is scheduled again then.
	const waiting: Effect = { setActive: schedule };
	owner.effects.add( waiting );
	markActive( owner );
	schedule();
}

/** Notes what a root is about to render. If that comes with an update and throws, the last element returns. */
function noteElement( container: Container, mount: Mount, latest: unknown ): void {
	const elements = { working: mount.element, latest };
	mount.element = latest;
	if ( elements.working === undefined ) {
		return;
	}
	addToTrial( mount, {
		show( which ) {
			const isMounted = mountByContainer.get( container ) === mount;
			if ( isMounted && Object.values( elements ).includes( mount.element ) ) {
				mount.root.render( ( mount.element = elements[ which ] ) );
			}
		},
	} );
}

function unmount( container: Container, mount: Mount ): void {
	if ( mountByContainer.get( container ) === mount ) {
		mountByContainer.delete( container );
		mount.root.unmount();
	}
}

/**
 * Records who owns a root. One that is created by a component or an event handler has no owner,
 * because that code has to unmount it.
 */
function claim( container: Container, mount: Mount, { context, holder }: TrackedCall ): void {
	const owner = context?.version ?? holder;
	mountByContainer.set( container, mount );
	mount.module = owner.module;
	owner.module.hasRegistered = true;
	if ( ! context || context.phase === 'late' ) {
		mount.owners.clear();
		return;
	}
	mount.owners.add( owner );
	owner.effects.add( {
		dispose() {
			if ( mount.owners.delete( owner ) && ! mount.owners.size ) {
				unmount( container, mount );
			}
		},
	} );
}

/** The root that an earlier version left in this container. */
function findMount( container: Container, owner: Version ): Mount | undefined {
	const mount = mountByContainer.get( container );
	const isOrphan = mount?.owners.size && ! [ ...mount.owners ].some( isLive );
	return owner.isUpdate && ( mount?.module === owner.module || isOrphan ) ? mount : undefined;
}

export function createRoot( tracked: TrackedCall ): unknown {
	const { args, call, context, holder } = tracked;
	const [ container ] = args;
	if ( ! ( container instanceof Element ) ) {
		return call( args );
	}
	const owner = context?.version ?? holder;
	let found = findMount( container, owner );
	if ( found && isLegacy( container ) ) {
		unmount( container, found );
		found = undefined;
	}
	const mount = found ?? { root: call( args ) as Root, module: owner.module, owners: new Set() };
	claim( container, mount, tracked );

	let hasRendered = false;
	if ( found && context ) {
		whenLive( owner, () => queueMicrotask( () => hasRendered || mount.root.render( null ) ) );
	}
	return Object.assign( Object.create( mount.root ), {
		render( element: unknown ) {
			hasRendered = true;
			const show = () => {
				noteElement( container, mount, element );
				mount.root.render( element );
			};
			return context ? whenLive( owner, show ) : show();
		},
		unmount: () => unmount( container, mount ),
	} );
}

const isLegacy = ( container: Container ) => !! container._reactRootContainer;

export function render( tracked: TrackedCall ): unknown {
	const { args, call, context } = tracked;
	const [ element, container ] = args;
	if ( ! context || ! ( container instanceof Element ) ) {
		return call( args );
	}
	let found = findMount( container, context.version );
	if ( found && ! isLegacy( container ) ) {
		unmount( container, found );
		found = undefined;
	}
	// The older API keeps the root on the container, and renders into it again by itself.
	const root = {
		render: ( next: unknown ) => void call( [ next, container ] ),
		unmount: () => root.render( null ),
	};
	const mount = found ?? { root, module: context.version.module, owners: new Set() };
	claim( container, mount, tracked );
	const show = () => {
		noteElement( container, mount, element );
		return call( args );
	};
	if ( ! openUpdate() ) {
		return show();
	}
	// It throws what a component throws, and the update has to end all the same.
	whenLive( context.version, () => isolate( show ) );
	return null;
}
