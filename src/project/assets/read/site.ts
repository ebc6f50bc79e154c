import type { Node } from 'jsonc-parser';
import type { Document } from './document';

/** The site's origin, from `site`, or else from `protocol`, `host` and `port`. */
export function readSite( document: Document, config: Map< string, Node > ): string | undefined {
	const key = config.has( 'site' ) ? 'site' : 'host';
	const node = config.get( key );
	const address = document.text( node, `"${ key }"` );
	if ( ! node || ! address ) {
		return undefined;
	}

	const protocolNode = config.get( 'protocol' );
	const protocol = document.text( protocolNode, '"protocol"' )?.replace( /:\/*$/, '' ) ?? 'http';
	if ( protocolNode && ! /^https?$/i.test( protocol ) ) {
		return document.report( protocolNode, '"protocol" must be "http" or "https".' );
	}

	const href = address.includes( '://' ) ? address : `${ protocol }://${ address }`;
	const url = URL.canParse( href ) ? new URL( href ) : undefined;
	if ( ! url || ! /^https?:$/.test( url.protocol ) || /^\.|\*/.test( url.hostname ) ) {
		return document.report(
			node,
			`"${ address }" is not the address of a single site. Write it like ` +
				( key === 'site' ? '"http://acme.test:8888".' : '"acme.test".' )
		);
	}

	const port = key === 'host' ? config.get( 'port' ) : undefined;
	if ( port && port.value !== '' ) {
		if ( ! /^\d+$/.test( String( port.value ) ) || port.value < 1 || port.value > 65535 ) {
			return document.report( port, '"port" must be a number from 1 to 65535.' );
		}
		url.port = String( port.value );
	}
	return url.origin;
}
