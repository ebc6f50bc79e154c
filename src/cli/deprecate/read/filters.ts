// WordPress runs today's filters on deprecations too, so none can bring back an earlier filter's work.
import type * as t from '@babel/types';
import { attempt } from '../refusal';
import { fingerprintOf, nodesUsedBy, wordsUsedBy } from './fingerprint';
import { settingSetBy } from './other-settings';
import type { Snapshot } from './script';
import { isScript } from './snapshot';
import { dataOf, isCallOf } from './values';

const REGISTRATION_HOOK = 'blocks.registerBlockType';
const HOOKS = [
	REGISTRATION_HOOK,
	'blocks.getSaveContent.extraProps',
	'blocks.getSaveElement',
	'blocks.getBlockDefaultClassName',
	'blocks.getBlockAttributes',
];

export interface Filter {
	hook: string;
	call: t.CallExpression;
	fingerprint: string;
	/** The blocks that its code names. */
	blocks: string[];
}

function readFilter( call: t.CallExpression ): Filter | undefined {
	const [ first, , callback ] = call.arguments;
	const hook = callback && isCallOf( call, 'addFilter' ) && String( dataOf( first ) );
	if ( ! hook || ! HOOKS.includes( hook ) ) {
		return undefined;
	}
	// Most filters of this hook change only the likes of `edit` or `icon`.
	if ( hook === REGISTRATION_HOOK && ! nodesUsedBy( callback ).some( settingSetBy ) ) {
		return undefined;
	}
	const blocks = [ ...wordsUsedBy( callback ) ].filter( ( word ) =>
		/^[a-z][a-z\d-]*\/[a-z][a-z\d-]*$/.test( word )
	);
	return { hook, call, fingerprint: hook + fingerprintOf( callback ), blocks };
}

function filtersIn( snapshot: Snapshot ): Filter[] {
	return snapshot
		.search( 'addFilter' )
		.filter( isScript )
		.filter( ( file ) => HOOKS.some( ( hook ) => snapshot.read( file )!.includes( hook ) ) )
		.flatMap( ( file ) => attempt( () => snapshot.script( file ).calls ) ?? [] )
		.flatMap( ( call ) => attempt( () => readFilter( call ) ) ?? [] );
}

/** The project's filters of stored markup that were added, changed or removed. */
export function changedFilters( before: Snapshot, now: Snapshot ): Filter[] {
	const [ old, current ] = [ filtersIn( before ), filtersIn( now ) ];
	const missingFrom = ( others: Filter[] ) => ( filter: Filter ) =>
		! others.some( ( { fingerprint } ) => fingerprint === filter.fingerprint );
	return [ ...current.filter( missingFrom( old ) ), ...old.filter( missingFrom( current ) ) ];
}
