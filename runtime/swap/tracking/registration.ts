/** Makes a tracked call and records what it did to the registries. */
import { because } from '../../../src/shared/causes';
import type { Context } from '../update/context';
import { withoutActions } from '../../platform/wordpress/internals';
import { nextPosition, type Change } from '../history/list';
import { childListsOf, listFor } from '../history/replay';
import { isLive, latestRoot, type Phase, type Version } from '../history/modules';
import type { Api } from '../registries/registry';
import { beginLateUpdate, openUpdate } from '../update/update';

export interface TrackedCall {
	args: unknown[];
	/** Calls the real function. */
	call( args: unknown[] ): unknown;
	/** The module that is running, or whose callback is running, if that is known. */
	context: Context | undefined;
	/** The module whose source contains the call. */
	holder: Version;
}

const keyOf = ( { list, kind, name }: Change ): string =>
	`${ list.registry.title } ${ list.scope } ${ kind } ${ name }`;

function placeInPageLoad( { module, isUpdate }: Version, phase: Phase, changes: Change[] ): void {
	if ( phase === 'evaluation' && ! isUpdate ) {
		module.firstSeen ??= { position: nextPosition(), root: latestRoot() };
	}
	if ( phase !== 'late' ) {
		return;
	}
	for ( const change of changes ) {
		const firstPosition = module.latePositions.get( keyOf( change ) );
		change.position = isUpdate && firstPosition ? firstPosition : nextPosition();
		module.latePositions.set( keyOf( change ), firstPosition ?? change.position );
	}
}

/**
 * Some components register something on every render, and the history must not grow each time. So a
 * late change replaces the same module's earlier late changes that it overrides.
 */
function dropSuperseded( owner: Version, change: Change ): void {
	for ( const registration of owner.registrations ) {
		if ( registration.phase !== 'late' ) {
			continue;
		}
		registration.changes = registration.changes.filter(
			( earlier ) =>
				earlier.list !== change.list ||
				earlier.name !== change.name ||
				! (
					change.kind === 'remove' ||
					( change.kind === earlier.kind &&
						( ! earlier.item ||
							change.list.registry.onDuplicate( earlier.item ) === 'replace' ) )
				)
		);
		if ( ! registration.changes.length ) {
			owner.registrations.delete( registration );
		}
	}
}

function hasMade( owner: Version, change: Change ): boolean {
	return [ ...owner.registrations ].some( ( { changes } ) =>
		changes.some( ( { list, name } ) => list === change.list && name === change.name )
	);
}

export function register( api: Api, { args, call, context, holder }: TrackedCall ): unknown {
	const owner = context?.version ?? holder;
	const phase = context?.phase ?? 'late';
	const isPostponed = owner.module.postponed === owner;
	if ( ! isLive( owner ) && ! isPostponed ) {
		return undefined;
	}

	const targets = api.targets( ...args );
	const absent = targets.find( ( { registry } ) => registry.revision() === undefined );
	if ( absent ) {
		owner.reloadCause ??= because( 'unsupportedRegistry', absent.registry.title );
		return call( args );
	}

	const changes = targets.map( ( { registry, scope, kind, name, rewrite } ): Change => {
		return { list: listFor( registry, scope ), kind, name, rewrite, position: 0 };
	} );
	const lists = new Set( changes.map( ( { list } ) => list ) );
	const childLists = targets.flatMap( ( { registry, name } ) =>
		childListsOf( registry, String( name ) )
	);
	const prepared = api.prepare?.( args, owner.isUpdate ) ?? args;
	const callWith = ( given: unknown[] ) => {
		api.beforeCall?.( given );
		return call( given );
	};
	const callQuietly = ( given = prepared ) =>
		withoutActions( api.announces ?? [], () => callWith( given ) );
	const retries = targets.map( ( target ) => () => callQuietly( target.args ) );

	if ( owner.isUpdate && ! isPostponed && ! changes.every( ( it ) => hasMade( owner, it ) ) ) {
		beginLateUpdate();
	}
	[ ...lists, ...childLists ].forEach( ( list ) => list.observe() );
	placeInPageLoad( owner, phase, changes );

	let result: unknown;
	if ( isPostponed ) {
		changes.forEach( ( change, index ) => ( change.retry = retries[ index ] ) );
	} else {
		const before = changes.map( ( { list } ) => list.items );
		result = openUpdate() ? callQuietly() : callWith( prepared );
		lists.forEach( ( list ) => list.accept() );
		childLists.forEach( ( list ) => list.observe() );
		changes.forEach( ( it, index ) => it.list.record( it, before[ index ], retries[ index ] ) );
	}

	if ( phase === 'late' ) {
		changes.forEach( ( change ) => dropSuperseded( owner, change ) );
	}
	owner.module.hasRegistered = true;
	owner.registrations.add( {
		phase,
		importsBefore: context?.importsBefore ?? owner.imports.length,
		changes,
		delay: performance.now() - owner.startedAt,
		hasAssumedOwner: ! context,
	} );
	return result;
}
