/**
 * An entry may only offer a function, such as `window.acme.start`, for PHP's inline script to call. A hot
 * update would offer a new one, which nothing calls.
 */

/** A name or a path of names that is called, or passed to a call. */
const USE = /(?<![\w$.])([A-Za-z_$][\w$]*(?:\.[\w$]+)*)\s*([(),])/g;
/** Any module may hold the text of a shorter or an empty function by chance. */
const DISTINCT = /^[^]{12,}(?<!\{\s*\})$/;

const pathsByScript = new WeakMap< HTMLScriptElement, string[] >();

function pathsIn( script: HTMLScriptElement ): string[] {
	if ( ! pathsByScript.has( script ) ) {
		const isInline = ! script.src && /^$|javascript|^module$/.test( script.type );
		const paths = [ ...( isInline ? script.text : '' ).matchAll( USE ) ]
			// Fast Refresh keeps a component current, wherever it has been passed.
			.filter( ( [ , path, next ] ) => next === '(' || ! /(^|\.)[A-Z][\w$]*$/.test( path ) )
			.map( ( [ , path ] ) => path.replace( /^(window|self|globalThis)\./, '' ) );
		pathsByScript.set( script, [ ...new Set( paths ) ] );
	}
	return pathsByScript.get( script )!;
}

function valueAt( path: string ): unknown {
	const [ first, ...rest ] = path.split( '.' );
	try {
		// Some of the window's own getters lay the page out, and some of WordPress's warn.
		const { value } = Object.getOwnPropertyDescriptor( window, first ) ?? {};
		return rest.reduce( ( holder, name ) => holder?.[ name ], value );
	} catch {
		return undefined;
	}
}

/** @return The global name of a function that this code defines and that an inline script uses. */
export function functionUsedInline( code: string ): string | undefined {
	return [ ...document.scripts ].flatMap( pathsIn ).find( ( path ) => {
		const value = valueAt( path );
		const text = typeof value === 'function' ? Function.prototype.toString.call( value ) : '';
		// With an `eval` devtool, a module's code is a string.
		const isDefined = () =>
			code.includes( text ) || code.includes( JSON.stringify( text ).slice( 1, -1 ) );
		return DISTINCT.test( text ) && isDefined();
	} );
}
