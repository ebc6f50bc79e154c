/**
 * The blocks that have a special role in the editor: the default block, the grouping block and the
 * two fallback blocks.
 */
import { patchState, readState } from '../../../platform/wordpress/internals';
import type { Api, Registry, Rewrite } from '../registry';

const LABELS = {
	defaultBlockName: 'default block',
	freeformFallbackBlockName: 'freeform block',
	unregisteredFallbackBlockName: 'fallback block',
	groupingBlockName: 'grouping block',
};
type Role = keyof typeof LABELS;
const ROLES = Object.keys( LABELS ) as Role[];

interface Holder {
	role: Role;
	name: string;
}

type State = Record< Role, string | null > & { blockTypes: Record< string, unknown > };

const state = () => readState< State >( 'core/blocks' );
/**
 * WordPress clears a role when its block is unregistered. This remembers it, so that it can be
 * restored when the block is registered again.
 */
const holderByRole = new Map< Role, Holder >();

export function readRoles(): Holder[] {
	const { blockTypes, ...names } = state()!;
	for ( const role of ROLES ) {
		const [ name, known ] = [ names[ role ], holderByRole.get( role ) ];
		if ( name && name !== known?.name ) {
			holderByRole.set( role, { role, name } );
		} else if ( ! name && known && blockTypes[ known.name ] ) {
			holderByRole.delete( role );
		}
	}
	return ROLES.flatMap( ( role ) => holderByRole.get( role ) ?? [] );
}

/** The slices of state that give these block types back the roles that they had. */
export const rolesOf = ( blockTypes: State[ 'blockTypes' ] ): Partial< State > =>
	Object.fromEntries(
		[ ...holderByRole.values() ]
			.filter( ( { name } ) => blockTypes[ name ] )
			.map( ( { role, name } ) => [ role, name ] )
	);

const holderIn = ( holders: Holder[], role: Role ) => holders.find( ( it ) => it.role === role );

const assign =
	( roles: Role[], holders: Holder[] ): Rewrite< Holder > =>
	( items ) =>
		ROLES.flatMap(
			( role ) => holderIn( roles.includes( role ) ? holders : items, role ) ?? []
		);

export const blockRoles: Registry< Holder > = {
	title: 'the default, grouping or fallback block',
	label: ( { role, name } ) => `${ LABELS[ role ] } ${ name }`,
	onDuplicate: () => 'replace',
	revision: () => state() && ROLES.map( ( role ) => state()![ role ] ).join(),
	scopes: () => [ '' ],
	read: readRoles,
	write( _, holders ) {
		for ( const role of ROLES ) {
			const holder = holderIn( holders, role );
			if ( holder?.name !== holderByRole.get( role )?.name ) {
				patchState( 'core/blocks', { [ role ]: holder?.name ?? null } );
			}
			if ( holder ) {
				holderByRole.set( role, holder );
			} else {
				holderByRole.delete( role );
			}
		}
	},
	nameOf: ( { role } ) => role,
	rewriteBetween: ( before, after ) =>
		assign(
			ROLES.filter( ( role ) => holderIn( before, role ) !== holderIn( after, role ) ),
			after
		),
};

const setter = ( role: Role ): Api => ( {
	targets( name ) {
		const rewrite = assign(
			[ role ],
			name ? [ { role, name: String( name ) } ] : []
		) as Rewrite;
		return [ { registry: blockRoles, scope: '', kind: 'rewrite', name: role, rewrite } ];
	},
} );

export const blockRoleApis: Record< string, Api > = {
	setDefaultBlockName: setter( 'defaultBlockName' ),
	setFreeformContentHandlerName: setter( 'freeformFallbackBlockName' ),
	setUnregisteredTypeHandlerName: setter( 'unregisteredFallbackBlockName' ),
	setGroupingBlockName: setter( 'groupingBlockName' ),
};
