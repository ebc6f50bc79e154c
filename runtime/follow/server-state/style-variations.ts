/**
 * WordPress copies a style variation into the user's Global Styles when it is selected, and keeps no
 * note of which it was. So a variation counts as selected if those have all of its values.
 */
import {
	differingPaths,
	isSameAt,
	pathsIn,
	valueAt,
	withValueAt,
	type StylePath,
	type Styles,
} from '../../../src/shared/style-values';
import { clearOverride, reportOverride } from '../../developer/notices/overrides';
import {
	editedGlobalStyles,
	editGlobalStyles,
	savedGlobalStyles,
} from '../../platform/wordpress/core-data';
import type { Reporter } from '../../shared/save';

export type Variation = Styles & { title?: string };

/** By its place in the list, the version of a variation that was saved and has not been applied again. */
const savedVersions = new Map< number, Variation >();

/** The editor joins the user's own CSS to the variation's. */
const isCss = ( path: StylePath ) => path.at( -1 ) === 'css';
const cssAt = ( styles: Styles, path: StylePath ) => String( valueAt( styles, path ) ?? '' );

function isSelected( variation: Variation, user: Styles | undefined ): boolean {
	const paths = pathsIn( variation );
	const has = ( path: StylePath ) =>
		isCss( path )
			? cssAt( user!, path ).includes( cssAt( variation, path ) )
			: isSameAt( variation, user!, path );
	return !! user && paths.length > 0 && paths.every( has );
}

function reselect( old: Variation, next: Variation, options: { undoIgnore: boolean } ): void {
	const user = editedGlobalStyles()!;
	const valueFor = ( path: StylePath ) =>
		isCss( path )
			? cssAt( user, path ).replace( cssAt( old, path ), () => cssAt( next, path ) ) ||
				undefined
			: valueAt( next, path );
	const { settings = {}, styles = {} }: Styles = Object(
		differingPaths( old, next ).reduce< unknown >(
			( sum, path ) => withValueAt( sum, path, valueFor( path ) ),
			user
		)
	);
	editGlobalStyles( { settings, styles }, options );
}

/** @return A label, if the editor now shows the new version. */
function follow( index: number, previous: Variation, next: Variation, save: Reporter ): string[] {
	const subject = `variation ${ index }`;
	const old = [ savedVersions.get( index ), previous ].find(
		( it ) => it && isSelected( it, editedGlobalStyles() )
	);
	savedVersions.delete( index );
	clearOverride( subject );
	if ( ! old || ! differingPaths( old, next ).length ) {
		return [];
	}
	if ( ! isSelected( old, savedGlobalStyles() ) ) {
		reselect( old, next, { undoIgnore: true } );
		return [ `the selected style variation ${ next.title }` ];
	}
	savedVersions.set( index, old );
	const run = () => {
		savedVersions.delete( index );
		clearOverride( subject );
		// The user may have selected another since.
		if ( isSelected( old, editedGlobalStyles() ) ) {
			reselect( old, next, { undoIgnore: false } );
		}
	};
	const text = `The edit to the style variation ${ next.title } does not show, because the site's Global Styles have a saved copy of it. Apply it again in the editor, and save.`;
	reportOverride( subject, { text, action: { label: 'Apply again', run } }, save );
	return [];
}

/** Keeps an unsaved choice in line with its file. It never changes a saved one unasked. */
export function followSelectedVariation(
	before: Variation[],
	after: Variation[],
	save: Reporter
): string[] {
	// Titles repeat, so a variation is known by its place, which holds only while no file comes or goes.
	if ( before.length !== after.length ) {
		savedVersions.clear();
		return [];
	}
	return after.flatMap( ( next, index ) =>
		differingPaths( before[ index ], next ).length
			? follow( index, before[ index ], next, save )
			: []
	);
}
