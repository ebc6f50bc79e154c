/** Finds out which block types are the project's, by noting who calls WordPress as the page loads. */
import { cloneData, isEqual } from '../../shared/values';
import { wp, type AnyFunction, type BlockType } from '../../platform/wordpress';
import { MARKUP_FILTERS } from '../../platform/wordpress/markup';
import type { OwnBlock } from '../migrate/protocol';

const REGISTRATION = 'blocks.registerBlockType';
const NAMESPACE = 'wp-block-refresh/check';
const STORED_FORM = [ 'apiVersion', 'attributes', 'supports', 'save', 'deprecated' ];

/** By name, each block's settings before any filter. */
const registrations = new Map< string, { stack: string; settings: BlockType } >();
const filters: Array< { stack: string; hook: string; callback: AnyFunction } > = [];

let projectUrl = '';

export const setProjectUrl = ( url: string ): void => void ( projectUrl = url );

/** Whether the nearest script on the stack is the project's. Our own frames have no URL. */
export const isCalledByProject = (): boolean =>
	!! /https?:\/\/.*/.exec( new Error().stack! )?.[ 0 ].startsWith( projectUrl );

/** A store's middleware alone is deeper than the ten frames that a stack has by default. */
function callStack(): string {
	const errors = Error as { stackTraceLimit?: number };
	const limit = errors.stackTraceLimit;
	errors.stackTraceLimit = 100;
	const { stack = '' } = new Error();
	errors.stackTraceLimit = limit;
	return stack;
}

export function watchRegistrations(): void {
	const { addAction, addFilter } = wp().hooks!;
	const note = ( settings: BlockType, name: string, deprecation: unknown ) => {
		const known = registrations.get( name );
		// WordPress filters each block again when the editor starts, with the same `save`.
		if ( ! deprecation && ( ! known || isReplacement( known.settings, settings ) ) ) {
			registrations.set( name, {
				stack: `${ known?.stack ?? '' }${ callStack() }`,
				settings: cloneData( settings ),
			} );
		}
		return settings;
	};
	addFilter( REGISTRATION, NAMESPACE, note, Number.MIN_SAFE_INTEGER );
	addAction( 'hookAdded', NAMESPACE, ( hook: string, _: string, callback: AnyFunction ) => {
		if ( hook === REGISTRATION || MARKUP_FILTERS.includes( hook ) ) {
			filters.push( { stack: callStack(), hook, callback } );
		}
	} );
}

/** A block with no `save` gets a new stand-in each time that it is filtered. */
const isReplacement = ( before: BlockType, now: BlockType ) =>
	String( before.save ) !== String( now.save );

function changesStoredForm( callback: AnyFunction, settings: BlockType ): boolean {
	try {
		const result = callback( cloneData( settings ), settings.name, null ) as BlockType;
		return STORED_FORM.some( ( key ) => ! isEqual( result[ key ], settings[ key ] ) );
	} catch {
		// It relies on the work of an earlier filter, so it may change anything.
		return true;
	}
}

/** Whether the project registers this block type, or can change how it is stored. */
export function isOwn( name: string ): boolean {
	const { stack, settings } = registrations.get( name )!;
	return (
		stack.includes( projectUrl ) ||
		filters.some(
			( it ) =>
				it.stack.includes( projectUrl ) &&
				( it.hook !== REGISTRATION || changesStoredForm( it.callback, settings ) )
		)
	);
}

export const ownBlocks = async (): Promise< OwnBlock[] > =>
	wp()
		.blocks!.getBlockTypes()
		.filter( ( { name } ) => registrations.get( name )!.stack.includes( projectUrl ) )
		.filter( ( { name } ) => ! name.startsWith( 'core/' ) )
		.map( ( { name, deprecated = [] } ) => ( {
			name,
			previous: deprecated.map( ( it ) => ( { ...it.attributes } ) ),
		} ) );
