export interface Options {
	/**
	 * The site's address, such as `https://acme.test`, for the dev server to admit. Needed only
	 * when the site's pages cannot read `block-refresh/server.json` in the build folder.
	 */
	site?: string | string[];
}

export function parseOptions( { site = [], ...rest }: Options = {} ): { sites: string[] } {
	const [ unknown ] = Object.keys( rest );
	if ( unknown ) {
		throw new TypeError(
			`withBlockRefresh() has no option "${ unknown }". Its only option is "site".`
		);
	}
	return { sites: [ site ].flat().map( originOf ) };
}

function originOf( site: string ): string {
	if ( ! /^https?:\/\/[^*]+$/i.test( site ) || ! URL.canParse( site ) ) {
		throw new TypeError(
			`withBlockRefresh(): ${ JSON.stringify( site ) } is not a site's address. ` +
				"Write it in full, such as { site: 'https://acme.test' }."
		);
	}
	return new URL( site ).origin;
}
