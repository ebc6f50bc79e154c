/** Says that WordPress or the bundler lacks something undocumented that the runtime relies on. */
import { showNote } from './note';
import { enumerate, warn } from './report';

/** @param owner "WordPress", or the bundler. */
export function reportUnsupported( owner: string, missing: string[] ): void {
	if ( missing.length ) {
		const text =
			`In this version of ${ owner }, wp-block-refresh cannot find ${ enumerate( missing ) }. ` +
			'Some edits will show only after a reload. Check whether a newer wp-block-refresh supports this version.';
		warn( text );
		showNote( `unsupported ${ missing[ 0 ] }`, { text, isWarning: true } );
	}
}
