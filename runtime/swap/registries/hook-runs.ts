/** Which hooks have run already, and so gave their results without an edit that comes now. */
import { hookNames, hookTable, type HookKind } from '../../platform/wordpress/internals';
import { MARKUP_FILTERS } from '../../platform/wordpress/markup';

export const BLOCK_TYPE_FILTER = 'blocks.registerBlockType';
// By convention, a filter of a component is named like one: `editor.BlockEdit`.
export const COMPONENT_FILTER = /(^|\.)_*[A-Z]\w*$/;

/**
 * WordPress keeps or shows what its filters return, except for those that it runs for each of the
 * user's transforms, saves, previews and insertions.
 */
const KEPT_RESULT =
	/^(blocks|blockEditor|editor|i18n|media|plugins|sync)\.(?!switchToBlockType\.|\w*SavePost$|PostPreview\.|\w*CanInsert)/;

/** A module's version, as far as it matters here. */
interface Runner {
	hooksRun: Set< string >;
}

const runsByModules = new Map< string, number >();
const runByOtherScripts = new Set< string >();

const keyOf = ( kind: HookKind, name: string ) => `${ kind } ${ name }`;

const isRunByOthers = ( kind: HookKind, name: string ) =>
	( hookTable( kind )?.[ name ]?.runs ?? 0 ) > ( runsByModules.get( keyOf( kind, name ) ) ?? 0 );

/** The update itself applies these again. */
const isReapplied = ( kind: HookKind, name: string ) =>
	kind === 'filters' &&
	( name === BLOCK_TYPE_FILTER ||
		MARKUP_FILTERS.includes( name ) ||
		COMPONENT_FILTER.test( name ) );

export function noteHookRun( runner: Runner, kind: HookKind, name: string ): void {
	const key = keyOf( kind, name );
	runner.hooksRun.add( key );
	runsByModules.set( key, ( runsByModules.get( key ) ?? 0 ) + 1 );
}

/** Call it when the page's scripts and their `domReady` callbacks have run. */
export function noteHooksOfPageLoad(): void {
	for ( const kind of [ 'filters', 'actions' ] as const ) {
		hookNames( kind )
			.filter( ( name ) => isRunByOthers( kind, name ) )
			.forEach( ( name ) => runByOtherScripts.add( keyOf( kind, name ) ) );
	}
}

/** Whether a component or an event handler has run the hook, which the update does not make it repeat. */
export const awaitsNextRun = ( kind: HookKind, name: string ): boolean =>
	! isReapplied( kind, name ) && isRunByOthers( kind, name );

/**
 * Whether only a page load would give the hook's new handlers the call that the old ones had.
 *
 * @param kept The live versions that this update has not run.
 */
export function hasMissedRun( kind: HookKind, name: string, kept: Runner[] ): boolean {
	const key = keyOf( kind, name );
	const isKept = kind === 'filters' && KEPT_RESULT.test( name );
	return (
		kept.some( ( it ) => it.hooksRun.has( key ) ) ||
		( awaitsNextRun( kind, name ) && ( isKept || runByOtherScripts.has( key ) ) )
	);
}
