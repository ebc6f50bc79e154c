/**
 * Tells a component from a function that only has a component's name. A script that calls the old
 * function gets the old result, whatever Fast Refresh does.
 *
 * A wrapper would see each call, but the library's own `child.type === Tab` would then be false. So this
 * goes by what React has rendered, and by the text of the page's scripts.
 */
import { namedFamilyOf } from '../../platform/react/fast-refresh';
import { findMountedComponents } from '../../platform/react/fibers';
import type { Family } from '../../platform/react/refresh-runtime';
import type { AnyFunction } from '../../platform/wordpress';
import { despiteLeaving } from '../../shared/leaving';

/** Such a function works only while React renders. */
const CALLS_HOOK = /\buse[A-Z]\w*\)?\(/;
const OF_WORDPRESS = /\/wp-(includes|admin)\//;
const TIMEOUT_MS = 2000;

/** `Name(`, a bundler's `(0, x.Name)(`, `Name.call(` or `extends x.Name`. */
function callOf( name: string ): RegExp {
	const word = `(?<![\\w$])${ name.replace( /\W/g, '\\$&' ) }`;
	return new RegExp(
		`${ word }(?<!function\\s+[\\w$]+)(\\)?\\(|\\.(call|apply|bind)\\()|extends\\s+[\\w$.]*${ word }\\b`
	);
}

export class PlainCalls {
	private readonly textByUrl = new Map< string, string >();
	private readonly rendered = new WeakSet< Family >();

	/** Fetches each script of the site once, from the browser's cache if it is there. */
	readScripts(): Promise< unknown > {
		const urls = [ ...document.scripts ]
			.filter( ( { src, text } ) => ! text && src.startsWith( `${ location.origin }/` ) )
			.map( ( { src } ) => src )
			.filter( ( url ) => ! OF_WORDPRESS.test( url ) && ! this.textByUrl.has( url ) );
		return Promise.allSettled(
			urls.map( async ( url ) => {
				this.textByUrl.set( url, '' );
				await despiteLeaving( async () => {
					const signal = AbortSignal.timeout( TIMEOUT_MS );
					const response = await window.fetch( url, { cache: 'force-cache', signal } );
					this.textByUrl.set( url, await response.text() );
				} );
			} )
		);
	}

	/** @return A function, for one update, that takes an export, its name and the parts of its library's. */
	judge(): ( fn: AnyFunction, name: string | undefined, library: string[] ) => boolean {
		let mounted: Array< Family | undefined > | undefined;
		return ( fn, name = 'default', library ) => {
			const family = namedFamilyOf( fn )!;
			if ( ! this.rendered.has( family ) && ! CALLS_HOOK.test( String( fn ) ) ) {
				mounted ??= findMountedComponents().map( namedFamilyOf );
				if ( ! mounted.includes( family ) ) {
					return true;
				}
				this.rendered.add( family );
			}
			const call = callOf( name );
			return [ ...document.scripts ]
				.map( ( { src, text } ) => text || ( this.textByUrl.get( src ) ?? '' ) )
				.filter( ( text ) => library.every( ( part ) => text.includes( part ) ) )
				.some( ( text ) => call.test( text ) );
		};
	}
}
