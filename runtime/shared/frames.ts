/** This page's document and those of its same-origin frames, at any depth. */
export function allDocuments( root: Document = document ): Document[] {
	const frames = [ ...root.querySelectorAll( 'iframe' ) ];
	return [
		root,
		...frames.flatMap( ( { contentDocument } ) =>
			contentDocument ? allDocuments( contentDocument ) : []
		),
	];
}

/** Calls back whenever a frame, at any depth, has loaded a document. */
export function onFrameLoad( callback: () => void ): void {
	// Load events do not bubble, but they can be captured. Adding a listener twice does nothing.
	const listen = () =>
		allDocuments().forEach( ( each ) => each.addEventListener( 'load', handleLoad, true ) );

	function handleLoad( event: Event ) {
		if ( ( event.target as Node ).nodeName === 'IFRAME' ) {
			listen();
			callback();
		}
	}

	listen();
}
