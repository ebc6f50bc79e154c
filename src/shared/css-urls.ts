// The browser's code imports this file too, so it uses nothing of Node's.

// Comments and strings are matched whole, so that a "url(" inside one is passed over.
const TOKEN =
	/\/\*[^]*?\*\/|\burl\(\s*("(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|(?:\\.|[^)\\])*?)\s*\)|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'/gi;

/** Passes the path of each relative `url()` through `rebase`. Its quotes, query and fragment stay. */
export function rebaseUrls( css: string, rebase: ( file: string ) => string ): string {
	return css.replace( TOKEN, ( token, value?: string ) => {
		const [ , quote, file, rest ] = value?.match( /^(["']?)([^?#"']*)([^]*)$/ ) ?? [];
		const isRelative = file && ! /^([a-z][a-z\d+.-]*:|\/)/i.test( file );
		return isRelative ? `url(${ quote }${ rebase( file ) }${ rest })` : token;
	} );
}
