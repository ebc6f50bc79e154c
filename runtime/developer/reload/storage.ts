/**
 * Keeps values in `sessionStorage` for the page that loads after a reload. Storage may be full or
 * blocked.
 */

// Keys include the address, so that edits are restored only on the screen where they were made. A
// frame gets a fixed key, because the Customizer gives its preview a new address on each load.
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

/** Returns a stored value and removes it from storage. */
export function take< Value >( name: string ): Value | undefined {
	try {
		const json = sessionStorage.getItem( keyOf( name ) );
		sessionStorage.removeItem( keyOf( name ) );
		return json ? JSON.parse( json ) : undefined;
	} catch {
		return undefined;
	}
}
