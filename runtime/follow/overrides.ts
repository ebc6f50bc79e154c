/** Says so when what the user has done in the site editor hides a saved file. It resets nothing. */
import { valueAt, type StylePath, type Styles } from '../../src/shared/style-values';
import { clearOverride, reportOverride, type Override } from '../developer/notices/overrides';
import { enumerate } from '../developer/notices/report';
import { coreSelectors, storedRecords, type Template } from '../platform/wordpress/core-data';
import {
	findAdminUrl,
	findCustomised,
	readGlobalStyles,
	TEMPLATE_KINDS,
	urlOfGlobalStyles,
	urlOfTemplate,
	type TemplateKind,
} from '../platform/wordpress/customisations';
import { isAdmin, isEditor } from '../platform/wordpress/screen';
import { debug } from '../shared/debug';
import type { ServerChange } from '../shared/protocol';
import type { Reporter } from '../shared/save';
import { isPlainObject } from '../shared/values';

const isVariationFile = ( file: string ): boolean => /^styles\/.*\.json$/.test( file );

function templateIn( file: string ): [ TemplateKind, slug: string ] | undefined {
	const [ , folder, slug ] = /^(\w+)\/(.+)\.html$/.exec( file ) ?? [];
	const kind = TEMPLATE_KINDS.find( ( it ) => it.folder === folder );
	return kind && [ kind, slug ];
}

async function findTemplateOverride(
	file: string,
	kind: TemplateKind,
	slug: string
): Promise< Override | undefined > {
	// This is read at once, since blocks make edits of their own as the new version mounts.
	const hasEdits =
		isEditor() &&
		storedRecords< Template >( 'postType', kind.type ).some(
			( it ) =>
				it.slug === slug &&
				coreSelectors().hasEditsForEntityRecord( 'postType', kind.type, it.id )
		);
	const copy = await findCustomised( kind, slug );
	if ( copy ) {
		return {
			text: `${ file } does not show, because the database has a customised copy of the ${ kind.noun } ${ slug }. To use the file, reset that in the site editor.`,
			url: urlOfTemplate( kind, copy ),
		};
	}
	const text = `Kept your changes to the ${ kind.noun } ${ slug }. They override ${ file }, so the edit to that file does not show.`;
	return hasEdits ? { text } : undefined;
}

function overrides( user: Styles, path: StylePath ): boolean {
	const value = valueAt( user, path );
	// Presets are kept by origin, and the user's own stand beside the theme's. So does their CSS.
	const isPresets = path[ 0 ] === 'settings' && isPlainObject( value );
	return path.at( -1 ) !== 'css' && ( ( isPresets ? value.theme : value ) ?? null ) !== null;
}

async function findStylesOverride(
	file: string,
	edited: StylePath[]
): Promise< Override | undefined > {
	const user = await readGlobalStyles();
	const hidden = edited
		.filter( ( path ) => overrides( user, path ) )
		.map( ( path ) => path.join( '.' ) );
	const text = `An edit to ${ file } does not show, because the site's Global Styles have their own ${ enumerate( hidden ) }. To use the file, reset the styles in the site editor.`;
	return hidden.length ? { text, url: urlOfGlobalStyles() } : undefined;
}

/** Call it before the save is applied. */
export async function explainOverride(
	{ file, edited }: ServerChange,
	save: Reporter
): Promise< void > {
	const template = templateIn( file );
	if ( ! ( template || edited?.length ) || ! findAdminUrl() ) {
		return;
	}
	try {
		const override = await ( template
			? findTemplateOverride( file, ...template )
			: findStylesOverride( file, edited! ) );
		return override ? reportOverride( file, override, save ) : clearOverride( file );
	} catch ( error ) {
		// The user may not edit the theme, or the site is broken, which the save's own fetch reports.
		debug( 'server', `could not ask whether the database overrides ${ file }: ${ error }` );
	}
}

/** For a save that has changed nothing on a page of the site, where the database may be the cause. */
export function explainNoChange( file: string, save: Reporter ): void {
	if ( isAdmin() ) {
		return;
	}
	if ( isVariationFile( file ) ) {
		save.report( {
			text: `WordPress copies a style variation when it is selected. If the site uses ${ file }, select it again in the site editor.`,
		} );
	} else if ( ( templateIn( file ) || file === 'theme.json' ) && ! findAdminUrl() ) {
		save.report( {
			text: `If ${ file } should have changed the page, a customisation in the database may hide it. A page that has the admin toolbar can tell.`,
		} );
	}
}
