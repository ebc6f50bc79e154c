/**
 * Picks the labels that a message about a saved file should have. The server's state also changes
 * when the user saves something in the editor, and that must not be reported as the file's doing.
 */
import { hasSavedRecords } from '../../platform/wordpress/core-data';

/** One change to `theme.json` reaches the editor in several ways, which all get this one label. */
export const GLOBAL_STYLES = 'global styles';

/** WordPress makes a variation of this block for each template part and for each area. */
const PART_VARIATION = /^variation \S+ of core\/template-part\b/;

/**
 * Filters the labels that come from comparing two fetches of the editor's page. What the theme's
 * files alone decide is fetched from the REST API, and has its own labels.
 */
export function withoutUsersChanges( labels: string[] ): string[] {
	return labels.flatMap( ( label ) => {
		if ( PART_VARIATION.test( label ) ) {
			return hasSavedRecords( 'postType', 'wp_template_part' )
				? []
				: 'the template parts in the inserter';
		}
		return label === GLOBAL_STYLES && hasSavedRecords( 'root', 'globalStyles' ) ? [] : label;
	} );
}
