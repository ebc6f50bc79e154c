/**
 * For `output.library`, webpack publishes an entry's exports once, and not when the entry runs again.
 * Other scripts may have copied them too. So the page keeps the first ones for good, and reloads as
 * soon as they differ from what a page load would publish.
 */
import { because } from '../../../src/shared/causes';
import { fileOfModule } from '../../../src/shared/module-id';
import { ownSave } from '../../developer/notices/terminal';
import { reloadPage, turnsDownUpdates } from '../../developer/reload';
import { namedFamilyOf } from '../../platform/react/fast-refresh';
import type { Family } from '../../platform/react/refresh-runtime';
import type { Library } from '../../shared/entry-script';
import type { Graph } from '../../shared/host';
import { thePage } from '../../shared/page';
import { isPlainObject } from '../../shared/values';
import { findStaleExport, read } from './held-exports';
import { PlainCalls } from './plain-calls';
import type { WebpackHot, WebpackRequire } from './types';

/** On the module cache, since entries describe themselves to the dev server's client. */
const DECLARED = Symbol.for( 'wp-block-refresh.libraries' );
const RECHECK_MS = 1000;

export const declaredLibraries = ( { c }: WebpackRequire ): Library[] =>
	( ( c as { [ DECLARED ]?: Library[] } )[ DECLARED ] ??= [] );

export const hasExports = ( { exports }: { exports: unknown } ) =>
	! isPlainObject( exports ) || Object.keys( exports ).length > 0;

const withValues = ( exports: unknown ) => [
	exports,
	...( isPlainObject( exports )
		? Object.keys( exports ).map( ( key ) => read( exports, key ) )
		: [] ),
];

/** The name of each object and function that a global leads to, such as `acme.utils`. */
function nameGlobals(): Map< unknown, string > {
	const names = new Map< unknown, string >();
	const pending: Array< [ object, string[] ] > = [ [ self, [] ] ];
	for ( const [ holder, path ] of pending ) {
		const descriptors = Object.getOwnPropertyDescriptors( holder );
		for ( const [ key, { value } ] of Object.entries( descriptors ) ) {
			if ( Object( value ) === value && ! names.has( value ) ) {
				names.set( value, [ ...path, key ].join( '.' ) );
				// Search three levels deep, but not inside frames or WordPress's own packages.
				const isForeign = path.length ? path[ 0 ] === 'wp' : /^\d+$/.test( key );
				if ( path.length < 2 && ! isForeign && isPlainObject( value ) ) {
					pending.push( [ value, [ ...path, key ] ] );
				}
			}
		}
	}
	return names;
}

export class Libraries {
	/** The exports of each library's first run. */
	private readonly held = new Map< Library, unknown >();
	/** A module that exports only components runs again without its importers, which have the old ones. */
	private readonly latest = new Map< Family, unknown >();
	private readonly calls = new PlainCalls();
	private timer?: number;

	constructor(
		private readonly webpack: WebpackRequire,
		private readonly hot: WebpackHot,
		private readonly graph: Graph
	) {}

	has( id: string ): boolean {
		return [ ...this.held.keys() ].some( ( { module } ) => module === id );
	}

	/** Call it before an update has replaced any module, and let the update wait for it. */
	prepare( entries: Iterable< string > ): Promise< unknown > | undefined {
		const { webpack, held } = this;
		const hasRun = ( id: string ) => webpack.c[ id ] && ! webpack.c[ id ].error;
		// An entry that threw as the page loaded has published nothing.
		const hold = ( it: Library ) =>
			held.set( it, hasRun( it.module ) ? webpack.c[ it.module ]!.exports : {} );
		declaredLibraries( webpack )
			.filter( ( it ) => ! held.has( it ) && webpack.c[ it.module ] )
			.forEach( hold );

		// With the Babel or SWC plugin alone nothing is declared, and an entry may set a global itself.
		let globals: Map< unknown, string > | undefined;
		for ( const id of entries ) {
			if ( hasRun( id ) && hasExports( webpack.c[ id ]! ) && ! this.has( id ) ) {
				const { exports } = webpack.c[ id ]!;
				globals ??= nameGlobals();
				if ( withValues( exports ).some( ( it ) => globals!.has( it ) ) ) {
					hold( { module: id, name: globals.get( exports ) ?? '', part: [] } );
				}
			}
		}
		const isAnyUsed = [ ...held.values() ].some( ( exports ) => hasExports( { exports } ) );
		return isAnyUsed ? this.calls.readScripts() : undefined;
	}

	/** Makes the open update reload the page if it leaves other scripts with something out of date. */
	judge( replaced: Iterable< string > ): void {
		if ( ! this.held.size || this.graph.willReload() ) {
			return;
		}
		for ( const id of replaced ) {
			const module = this.webpack.c[ id ];
			for ( const value of module && ! module.error ? withValues( module.exports ) : [] ) {
				const family = namedFamilyOf( value );
				if ( family ) {
					this.latest.set( family, value );
				}
			}
		}
		const stale = this.findStale( this.latest, this.calls.judge() );
		if ( stale ) {
			return this.graph.requireReload( stale.file, stale.cause );
		}
		// An export may now exist twice, and a variable or an object may change in only one of the two.
		this.timer ??= setInterval( () => {
			const isAtRest = this.hot.status() === 'idle' && ! turnsDownUpdates();
			const changed = isAtRest && this.findStale( new Map(), () => false );
			if ( changed ) {
				reloadPage( changed.file, changed.cause, ownSave() );
			}
		}, RECHECK_MS );
	}

	private findStale(
		latest: Map< Family, unknown >,
		mayBeCalled: ReturnType< PlainCalls[ 'judge' ] >
	) {
		for ( const [ { module: id, name, part }, held ] of this.held ) {
			const module = this.webpack.c[ id ];
			// That update is rolled back.
			if ( module?.error ) {
				continue;
			}
			const published = ( exports: unknown ) =>
				part.reduce( ( it, key ) => Object( it )[ key ], exports );
			const root = name ? name.split( '.' ) : [];
			const stale = findStaleExport(
				published( held ),
				published( module ? module.exports : {} ),
				{
					latest,
					mayBeCalled: ( fn, path ) =>
						mayBeCalled( fn, [ ...root, ...path ].at( -1 ), root ),
					onComponent: () => void ( thePage().sharesComponents = true ),
				}
			);
			if ( stale ) {
				const label = [ ...root, ...stale.path ].join( '.' ) || 'default';
				const cause = stale.mayBeCalled
					? because( 'libraryFunction', label )
					: because( 'library', label );
				return { file: fileOfModule( id ), cause };
			}
		}
		return undefined;
	}
}
