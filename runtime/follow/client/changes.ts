import { debug } from '../../shared/debug';
import { because } from '../../../src/shared/causes';
import { currentTerminal, reportTo, tellTerminal } from '../../developer/notices/terminal';
import { reloadPage, reportOutOfDate } from '../../developer/reload';
import { followServer } from '../../platform/server-link';
import type { Change, StyleChange } from '../../shared/protocol';
import { followSite } from '../site';
import { findFrameMaker, isEditor } from '../../platform/wordpress/screen';
import { hasInlinedStyles, swapInlinedStyles } from './inlined-styles';
import { waitForStylesheet } from './late-files';
import { applyPlainFile } from './plain-files';
import { refreshPreviews } from './previews';
import { applyProblem, whenSiteIsSound } from './problems';
import { applyModuleChange } from './script-modules';
import { hasStylesheet, swapStylesheet } from './stylesheets';

/** These are not part of the markup that a block renders. */
const STYLE_OR_SCRIPT = /\.(css|m?js)$/;

async function applyStyle( change: StyleChange, buildUrl: URL ) {
	const { file, source = file, version, marker, checksum } = change;
	const url = new URL( `${ file }?ver=${ version }`, buildUrl );
	const isShown = hasStylesheet( url ) || ( !! marker && hasInlinedStyles( marker ) );
	const terminal = currentTerminal();
	debug( 'server', `the page ${ isShown ? 'has' : 'does not have' } ${ url.pathname }` );
	const outcome =
		isShown && checksum !== undefined && ( await waitForStylesheet( url, checksum ) );
	if ( outcome === 'overtaken' ) {
		return;
	}
	// Even a file that did not match is swapped in, since a proxy may only have minified it.
	swapStylesheet( url );
	if ( marker ) {
		await swapInlinedStyles( url, marker );
	}
	reportTo( terminal );
	if ( outcome === 'missing' ) {
		reportOutOfDate( source, because( 'notServed' ) );
	} else if ( isShown ) {
		tellTerminal( `Swapped the stylesheet ${ source }`, { isApplied: true } );
	}
}

/** Shows a change on this page. `buildUrl` is where the site serves the build folder. */
export async function applyChange( change: Change, buildUrl: URL ): Promise< void > {
	const terminal = currentTerminal();
	if ( change.type === 'style' ) {
		return applyStyle( change, buildUrl );
	}
	if ( change.type === 'module' ) {
		return applyModuleChange( change, buildUrl );
	}
	// In the canvas and in block previews, the editor around them handles the change.
	if ( findFrameMaker() || change.type === 'update' ) {
		return;
	}
	if ( change.type === 'problem' ) {
		return applyProblem( change, buildUrl );
	}
	if ( change.type === 'file' && change.marker && ! hasInlinedStyles( change.marker ) ) {
		return;
	}
	// Whether PHP has inlined the file as well, only the server's new markup can tell.
	if ( change.type === 'file' && change.asset ) {
		await applyPlainFile( change.file, change.asset );
	}
	if ( change.type !== 'reload' ) {
		await whenSiteIsSound();
	}

	const page = isEditor() ? 'editor' : 'front-end';
	debug( 'server', `taking ${ change.file } as a ${ change.type } change on the ${ page }` );
	if ( change.type === 'reload' ) {
		// A script that is enqueued for the editor may also be loaded on other admin pages.
		const isAdmin =
			change.where === 'editor' && document.body?.matches( '.wp-admin, .wp-customizer' );
		if ( change.where === page || change.where === 'everywhere' || isAdmin ) {
			reloadPage( change.file, change.cause );
		}
	} else if ( page === 'editor' ) {
		const { file } = change;
		const block = change.type === 'server' ? change.block : undefined;
		const mayBeUnused = change.type === 'file';
		const refresh = () => ! STYLE_OR_SCRIPT.test( file ) && refreshPreviews( block );
		// The page's server state can be read only when all its markup has been parsed.
		if ( document.readyState === 'loading' ) {
			await new Promise( ( resolve ) =>
				document.addEventListener( 'DOMContentLoaded', resolve )
			);
		}
		reportTo( terminal );
		if ( ! followServer( { file, block, mayBeUnused, refreshPreviews: refresh } ) ) {
			refresh();
			reportOutOfDate( file, because( 'otherEditor' ) );
		}
	} else {
		followSite( change.file );
	}
}
