/**
 * Finds the modules that may hold the URL of an imported file. It reads their code, because a function
 * may `require` a file long after its module has run.
 */
import type { ModuleFactory } from './types';

/** The public path, or an `import()` of code that may not be here yet. */
const MAKES_URL = /__webpack_require__\.[pe]\b/;
/** A string that may be the id of a module. */
const ID = /"\.\.?\/(?:[^"\\\n]|\\.)*"/g;

const summaries = new WeakMap< ModuleFactory, { makesUrl: boolean; imports: string[] } >();

function parse( literal: string ): string[] {
	try {
		return [ JSON.parse( literal ) ];
	} catch {
		return [];
	}
}

function summarise( factory: ModuleFactory ) {
	if ( ! summaries.has( factory ) ) {
		const text = String( factory );
		// With an `eval` devtool, a module's code is a string.
		const unquoted = text.includes( 'eval(' ) ? text.replace( /\\(["\\])/g, '$1' ) : '';
		const imports = [ text, unquoted ]
			.flatMap( ( it ) => it.match( ID ) ?? [] )
			.flatMap( parse );
		summaries.set( factory, { makesUrl: MAKES_URL.test( text ), imports } );
	}
	return summaries.get( factory )!;
}

/** @return Whether a module, or one that it leads to, makes a URL. Its answers hold until code changes. */
export function findUrlHolders(
	factoryOf: ( id: string ) => ModuleFactory | undefined
): ( id: string ) => boolean {
	const answers = new Map< string, boolean >();
	return ( start ) => {
		const reached = new Set( [ start ] );
		for ( const id of reached ) {
			const factory = answers.has( id ) ? undefined : factoryOf( id );
			const { makesUrl = answers.get( id ), imports = [] } = factory
				? summarise( factory )
				: {};
			if ( makesUrl ) {
				answers.set( start, true );
				return true;
			}
			imports.forEach( ( it ) => reached.add( it ) );
		}
		// A module that is missing may yet come, with the script of another entry.
		reached.forEach( ( id ) => factoryOf( id ) && answers.set( id, false ) );
		return false;
	};
}
