/** The scripts and stylesheets that WordPress has printed into a page. */

export interface Script {
	handle: string;
	/** The file's URL without its version. See `fileKey`. */
	key: string;
	url: string;
	isModule: boolean;
	/** Its own tag and its inline scripts, in order. */
	tags: HTMLScriptElement[];
}

export interface Stylesheet {
	key: string;
	/** The text of an inline stylesheet. */
	css?: string;
	html: string;
}

/** A URL without its version, which may be in the query or be a hash in the name. */
export function fileKey( url: string ): string {
	const { origin, pathname } = new URL( url, location.href );
	return origin + pathname.replace( /[.-][\da-f]{8,}(?=\.\w+$)/, '' );
}

export const handleOf = ( tag: Element ): string | undefined =>
	/^(.+)-js(-(extra|translations|before|after))?$/.exec( tag.id )?.[ 1 ];

export function readScripts( root: ParentNode ): Script[] {
	const tags = [ ...root.querySelectorAll< HTMLScriptElement >( 'script[id]' ) ];
	return tags
		.filter( ( tag ) => tag.id.endsWith( '-js' ) && tag.getAttribute( 'src' ) )
		.map( ( tag ) => {
			const [ handle, url ] = [ handleOf( tag )!, tag.getAttribute( 'src' )! ];
			return {
				handle,
				key: fileKey( url ),
				url,
				isModule: tag.type === 'module',
				tags: tags.filter( ( it ) => handleOf( it ) === handle ),
			};
		} );
}

export function stylesheetElements( root: ParentNode ): Element[] {
	return [ ...root.querySelectorAll( 'link[id$="-css"][href], style[id$="-inline-css"]' ) ];
}

/**
 * A `link` is identified by its file and not its handle, since WordPress numbers a block's handles
 * by their position in `block.json`.
 */
export const stylesheetKey = ( element: Element ): string =>
	element.localName === 'link' ? fileKey( element.getAttribute( 'href' )! ) : element.id;

/** The handle that it was enqueued under, which WordPress prints in the tag's `id`. */
export const stylesheetHandle = ( { html, key }: Stylesheet ): string =>
	/\sid="([^"]+?)(-inline)?-css"/.exec( html )?.[ 1 ] ?? key;

export const readStylesheets = ( root: ParentNode ): Stylesheet[] =>
	stylesheetElements( root ).map( ( element ) => ( {
		key: stylesheetKey( element ),
		css: element.localName === 'style' ? element.textContent : undefined,
		html: element.outerHTML,
	} ) );

/** Whether a script is part of WordPress or of the Gutenberg plugin. */
export const isCoreScript = ( { handle, key }: Script ): boolean =>
	/\/wp-(includes|admin)\/|\/plugins\/gutenberg\//.test( key ) || handle === 'wp-block-styles';
