import { debug } from '../../shared/debug';
import { because } from '../../../src/shared/causes';
import { reloadPage, reportOutOfDate } from '../../developer/reload';
import { followServer } from '../../platform/server-link';
import type { Change, StyleChange } from '../../shared/protocol';
import type { Save } from '../../shared/save';
import { explainOverride } from '../overrides';
import { followSite } from '../site';
import { bypassPageCache } from '../../platform/wordpress/page-cache';
import { findFrameMaker, isEditor } from '../../platform/wordpress/screen';
import { hasInlinedStyles, swapInlinedStyles } from './inlined-styles';
import { noteSave, reportOvertaken, waitForChecksum } from './late-files';
import { applyPlainFile } from './plain-files';
import { refreshPreviews } from './previews';
import { applyProblem } from './problems';
import { applyModuleChange } from './script-modules';
import { hasStylesheet, swapStylesheet } from './stylesheets';
import { reportThemeFaults } from './theme-faults';

/** These are not part of the markup that a block renders. */
const STYLE_OR_SCRIPT = /\.(css|m?js)$/;

async function applyStyle( change: StyleChange, buildUrl: URL, save: Save ) {
	const { file, source = file, version, marker, checksum, formerFiles = [] } = change;
	const url = new URL( `${ file }?ver=${ version }`, buildUrl );
	const former = formerFiles.map( ( it ) => new URL( it, buildUrl ) );
	const isShown = hasStylesheet( url, former ) || ( !! marker && hasInlinedStyles( marker ) );
	debug( 'server', `the page ${ isShown ? 'has' : 'does not have' } ${ url.pathname }` );
	const isOvertaken = noteSave( ( former[ 0 ] ?? url ).pathname );
	const isMissing =
		isShown &&
		checksum !== undefined &&
		! ( await waitForChecksum( url, checksum, isOvertaken, save ) );
	if ( isShown && isOvertaken() ) {
		return reportOvertaken( source, save );
	}
	// Even a file that did not match is swapped in, since a proxy may only have minified it.
	swapStylesheet( url, former );
	if ( marker ) {
		await swapInlinedStyles( url, marker );
	}
	if ( isMissing ) {
		reportOutOfDate( source, because( 'notServed' ), save );
	} else if ( isShown ) {
		save.report( { status: 'applied', text: `Swapped the stylesheet ${ source }` } );
	}
}

/**
 * Shows a change on this page.
 * `buildUrl` is where the site serves the build folder, and `opcacheUrl` where it serves `opcache.php`.
 */
export async function applyChange(
	change: Change,
	{ buildUrl, opcacheUrl }: { buildUrl: URL; opcacheUrl?: URL },
	save: Save
): Promise< void > {
	// From now on, what a page cache holds may be out of date.
	bypassPageCache();
	if ( change.type === 'style' ) {
		return applyStyle( change, buildUrl, save );
	}
	if ( change.type === 'module' ) {
		return applyModuleChange( change, buildUrl, save );
	}
	// In the canvas and in block previews, the editor around them handles the change.
	if ( findFrameMaker() || change.type === 'update' || change.type === 'build' ) {
		return;
	}
	if ( change.type === 'problem' ) {
		return applyProblem( change, buildUrl );
	}
	const mayBeUnused = change.type === 'file';
	const isLinked =
		mayBeUnused &&
		!! change.asset &&
		( await applyPlainFile( change.file, change.asset, save ) );
	if ( change.type === 'file' && change.marker && ! hasInlinedStyles( change.marker ) ) {
		return;
	}

	if ( change.type === 'server' ) {
		void explainOverride( change, save ).finally( save.begin().end );
	}

	if ( change.type === 'server' && change.theme ) {
		void reportThemeFaults( change.file, change.theme, save ).finally( save.begin().end );
	}

	const page = isEditor() ? 'editor' : 'front-end';
	debug( 'server', `taking ${ change.file } as a ${ change.type } change on the ${ page }` );
	if ( change.type === 'reload' ) {
		// A script that is enqueued for the editor may also be loaded on other admin pages.
		const isAdmin =
			change.where === 'editor' && document.body?.matches( '.wp-admin, .wp-customizer' );
		if ( change.where === page || change.where === 'everywhere' || isAdmin ) {
			reloadPage( change.file, change.cause, save );
		}
	} else if ( page === 'editor' ) {
		const { file } = change;
		const block = change.type === 'server' ? change.block : undefined;
		const refresh = () => ! STYLE_OR_SCRIPT.test( file ) && refreshPreviews( block );
		// The page's server state can be read only when all its markup has been parsed.
		if ( document.readyState === 'loading' ) {
			await new Promise( ( resolve ) =>
				document.addEventListener( 'DOMContentLoaded', resolve )
			);
		}
		const saved = { save, file, block, mayBeUnused, opcacheUrl, refreshPreviews: refresh };
		if ( ! followServer( saved ) ) {
			refresh();
			reportOutOfDate( file, because( 'otherEditor' ), save );
		}
	} else if ( ! isLinked ) {
		// An editor may have one stylesheet both linked and inlined. Any other page has it in one way.
		followSite( { save, file: change.file, mayBeUnused, opcacheUrl } );
	}
}
