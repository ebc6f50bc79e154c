// These functions are sent to the page as text, so each must stand alone.

/** Reports the console, uncaught errors and loads. It waits for each report, so none is lost or late. */
export function record( path ) {
	// The page must see neither this script nor its bytes, since the server has not sent them.
	const { length } = document.currentScript.outerHTML;
	document.currentScript.remove();
	Object.defineProperty( PerformanceNavigationTiming.prototype, 'decodedBodySize', {
		get() {
			return (
				Reflect.get( PerformanceResourceTiming.prototype, 'decodedBodySize', this ) - length
			);
		},
	} );

	const { XMLHttpRequest: Request, Blob, setTimeout } = window;
	const { open, send } = Request.prototype;
	const url = new URL( path, window.origin );
	function report( ...event ) {
		try {
			const request = new Request();
			open.call( request, 'POST', url, false );
			send.call( request, JSON.stringify( event ) );
		} catch {
			// A page that is being left may not wait.
			navigator.sendBeacon( url, JSON.stringify( event ) );
		}
	}
	// WebKit's stacks lack the message.
	const show = ( it ) => {
		try {
			return it?.stack ? `${ it }\n${ it.stack }` : String( it );
		} catch {
			return typeof it;
		}
	};

	window.recordForTests = ( view ) => {
		const types = { warn: 'warning', groupCollapsed: 'startGroupCollapsed' };
		for ( const name of [ 'log', 'info', 'debug', 'error', ...Object.keys( types ) ] ) {
			view.console[ name ] = ( ...args ) =>
				report( 'console', types[ name ] ?? name, args.map( show ).join( ' ' ) );
		}
		// `openTab` accepts every dialog, and a real one would stop WebDriver.
		for ( const name of [ 'alert', 'confirm' ] ) {
			view[ name ] = () => ( report( 'dialog', name ), true );
		}
		view.addEventListener( 'error', ( { error, message } ) => {
			if ( ! message?.startsWith( 'ResizeObserver loop' ) ) {
				report( 'pageerror', show( error ?? message ) );
			}
		} );
		view.addEventListener( 'unhandledrejection', ( { reason } ) =>
			report( 'pageerror', show( reason ) )
		);
	};
	window.recordForTests( window );
	// The editor's canvas is a document that no proxy sees.
	const script = '<script>parent.recordForTests(window);document.currentScript.remove()</script>';
	window.Blob = new Proxy( Blob, {
		construct( _, [ parts, options ], kind ) {
			const isCanvas = options?.type === 'text/html' && typeof parts[ 0 ] === 'string';
			const marked = isCanvas
				? parts.with( 0, parts[ 0 ].replace( '<head>', `$&${ script }` ) )
				: parts;
			return Reflect.construct( Blob, [ marked, options ], kind );
		},
	} );
	if ( window === top ) {
		report( 'document' );
		window.addEventListener( 'load', () => setTimeout( () => report( 'load' ) ) );
		// Under WebDriver nobody is asked "Leave site?", so this looks after the page's own listeners.
		const ask = ( event ) =>
			event.isTrusted &&
			( event.defaultPrevented || event.returnValue ) &&
			report( 'dialog', 'beforeunload' );
		const askLast = () => {
			window.removeEventListener( 'beforeunload', ask );
			window.addEventListener( 'beforeunload', ask );
		};
		window.addEventListener( 'beforeunload', askLast, { capture: true } );
	}
}

/** The elements at the end of a locator's steps. As in Playwright, they reach into shadow roots. */
export function find( steps ) {
	const below = ( root ) =>
		[ root, ...root.querySelectorAll( '*' ) ].flatMap( ( it ) => [
			...( it === root ? [] : [ it ] ),
			...( it.shadowRoot ? below( it.shadowRoot ) : [] ),
		] );
	const textOf = ( node ) =>
		/^(SCRIPT|STYLE|HEAD|#comment)$/.test( node.nodeName )
			? ''
			: ( node.nodeValue ??
				[ ...node.childNodes, ...( node.shadowRoot?.childNodes ?? [] ) ]
					.map( textOf )
					.join( '' ) );
	function fits( whole, { text, exact } ) {
		const plain = whole.replace( /\s+/g, ' ' ).trim();
		if ( typeof text !== 'string' ) {
			return new RegExp( ...text ).test( plain );
		}
		return exact ? plain === text : plain.toLowerCase().includes( text.toLowerCase() );
	}
	const labelOf = ( it ) =>
		it.getAttribute( 'aria-label' ) ?? ( it.labels?.[ 0 ] && textOf( it.labels[ 0 ] ) );
	const TAGS = { button: 'button, [type=submit]', link: 'a[href]', radio: '[type=radio]' };

	const STEPS = {
		css( root, { css } ) {
			if ( css.startsWith( '>' ) ) {
				return [ ...root.querySelectorAll( `:scope ${ css }` ) ];
			}
			const [ , host, inner ] = /^([\w-]+) (.+)/.exec( css ) ?? [];
			return below( root ).filter(
				( it ) =>
					it.matches( css ) ||
					( host && it.getRootNode().host?.matches( host ) && it.matches( inner ) )
			);
		},
		frame: ( root ) => root.contentDocument ?? [],
		hasText: ( root, step ) => ( fits( textOf( root ), step ) ? root : [] ),
		text: ( root, step ) =>
			[ ...( root.tagName ? [ root ] : [] ), ...below( root ) ]
				.filter( ( it ) => ! it.closest( 'head' ) && fits( textOf( it ), step ) )
				.filter(
					( it ) => ! below( it ).some( ( inner ) => fits( textOf( inner ), step ) )
				),
		label: ( root, step ) =>
			below( root ).filter( ( it ) => labelOf( it ) && fits( labelOf( it ), step ) ),
		role: ( root, { role, ...step } ) =>
			below( root ).filter(
				( it ) =>
					( it.role ? it.role === role : TAGS[ role ] && it.matches( TAGS[ role ] ) ) &&
					it.checkVisibility( { visibilityProperty: true } ) &&
					! it.closest( '[aria-hidden=true]' ) &&
					fits( labelOf( it ) ?? ( textOf( it ) || it.value || '' ), step )
			),
	};
	return steps.reduce(
		( roots, step ) =>
			step.by === 'index'
				? [ roots.at( step.index ) ].filter( Boolean )
				: [ ...new Set( roots.flatMap( ( root ) => STEPS[ step.by ]( root, step ) ) ) ],
		[ document ]
	);
}

export function isVisible( element ) {
	const { width, height } = element.getBoundingClientRect();
	return width * height > 0 && element.checkVisibility( { visibilityProperty: true } );
}

/** Scrolls to an element, and gives its middle in the window if it is enabled, still and uncovered. */
export async function aim( element ) {
	element.scrollIntoViewIfNeeded();
	const read = () => element.getClientRects()[ 0 ];
	const before = JSON.stringify( read() );
	await new Promise( ( done ) => requestAnimationFrame( () => requestAnimationFrame( done ) ) );
	const box = read();
	if ( ! box || JSON.stringify( box ) !== before || element.disabled ) {
		return undefined;
	}
	let [ x, y ] = [ box.x + box.width / 2, box.y + box.height / 2 ];
	for ( let it = element; it; it = it.ownerDocument.defaultView.frameElement ) {
		if ( it !== element ) {
			x += it.getBoundingClientRect().x + it.clientLeft;
			y += it.getBoundingClientRect().y + it.clientTop;
		}
		if ( ! it.contains( it.getRootNode().elementFromPoint( x, y ) ) ) {
			element.scrollIntoView( { block: 'center', behavior: 'instant' } );
			return undefined;
		}
	}
	return { x: Math.round( x ), y: Math.round( y ) };
}

/** As in Playwright, this is input with no key, as from an input method. */
export function insertText( text ) {
	let focused = document;
	while ( focused.activeElement?.contentDocument ) {
		focused = focused.activeElement.contentDocument;
	}
	if ( ! focused.execCommand( 'insertText', false, text ) ) {
		throw new Error( 'Nothing that takes text has the focus.' );
	}
}
