/** What one page leaves for the next. Storage may be full or blocked. */

// Each screen has its own, so that edits wait for the page that they were made on. A frame shares
// the tab's storage, and the Customizer gives its preview another address on each load.
const keyOf = ( name: string ) =>
	`wp-block-refresh/${ name } ${ window === top ? location.pathname + location.search : 'frame' }`;

/** @return Whether it was stored. */
export function put( name: string, value: unknown ): boolean {
	try {
		sessionStorage.setItem( keyOf( name ), JSON.stringify( value ) );
		return true;
	} catch {
		return false;
	}
}

/** What the page before this one stored. It is gone from storage afterwards. */
export function take< Value >( name: string ): Value | undefined {
	try {
		const json = sessionStorage.getItem( keyOf( name ) );
		sessionStorage.removeItem( keyOf( name ) );
		return json ? JSON.parse( json ) : undefined;
	} catch {
		return undefined;
	}
}
