/**
 * Shows the new versions of templates and template parts, unless the user has edited or customised
 * them.
 */
import { isEqual } from '../../shared/values';
import {
	coreActions,
	coreSelectors,
	dispatchToCore,
	storedRecords,
	type Template,
} from '../../platform/wordpress/core-data';
import { TEMPLATE_KINDS, type TemplateKind as Kind } from '../../platform/wordpress/customisations';
import { ignoreChangesOnMount } from '../../platform/wordpress/derived-changes';
import type { ServerState } from '../../platform/wordpress/editor-page';
import { fetchRoute, type Revision } from './theme';

const idsByType = new Map< string, string[] >();

const describe = ( { content, title, description, area }: Template ) => [
	content?.raw,
	( title as { raw?: string } | undefined )?.raw,
	description,
	area,
];

/** A part's title and area come from `theme.json`, and can change while its blocks stay the same. */
const labelOf = ( { noun }: Kind, old: Template, template: Template ) =>
	old.content?.raw === template.content?.raw
		? `the details of ${ noun } ${ old.slug }`
		: `${ noun } ${ old.slug }`;

const isEdited = ( { type }: Kind, { id }: Template ) =>
	coreSelectors().hasEditsForEntityRecord( 'postType', type, id );

function showAnew( kind: Kind, template: Template ): void {
	const record = [ 'postType', kind.type, template.id ] as const;
	// The editor shows the blocks that it has already parsed rather than the record's content, even
	// if the user has not changed them. So they are cleared.
	if (
		! isEdited( kind, template ) &&
		coreSelectors().getEntityRecordEdits( ...record )?.blocks
	) {
		const edits = { blocks: undefined, selection: undefined };
		coreActions().editEntityRecord( ...record, edits, { undoIgnore: true } );
	}
	coreActions().receiveEntityRecords( 'postType', kind.type, [ template ] );
	ignoreChangesOnMount();
}

/**
 * Makes the editor fetch its lists of templates again, and the template that applies to the post.
 */
function relist( kind: Kind, gone: Template[] ): void {
	const itemIds = gone.map( ( { id } ) => id );
	const entity = { kind: 'postType', name: kind.type };
	dispatchToCore( { type: 'REMOVE_ITEMS', ...entity, itemIds, invalidateCache: true } );
	if ( kind.type === 'wp_template' ) {
		coreActions().invalidateResolutionForStoreSelector( 'getDefaultTemplateId' );
	}
}

async function fetchKind(
	kind: Kind,
	states: ServerState[],
	files: string[]
): Promise< Revision[] > {
	const [ loaded, fresh ] = states;
	const stored = () => storedRecords< Template >( 'postType', kind.type );
	if ( ! stored().length ) {
		return [];
	}
	const path = `/wp/v2/${ kind.route }?context=edit&per_page=-1`;
	const templates = await fetchRoute< Template[] >( fresh, path );
	const wasSaved = ( { slug }: Template ) =>
		files.some( ( file ) => `/${ file }`.endsWith( `/${ kind.folder }/${ slug }.html` ) );
	// A template that the user has created exists only in the database, and the editor knows of it.
	const idsOf = ( list: Template[] ) =>
		list
			.filter( ( it ) => it.source !== 'custom' || it.has_theme_file )
			.map( ( { id } ) => id )
			.sort();

	const revisions: Revision[] = [];
	for ( const old of stored() ) {
		const template = templates.find( ( { id } ) => id === old.id );
		const isUsers = old.source === 'custom' || isEdited( kind, old );
		if (
			template &&
			old.source !== 'custom' &&
			! isEqual( describe( old ), describe( template ) )
		) {
			// The new template is stored even if the user's edits hide it, so that it shows if they
			// discard those.
			revisions.push( () => {
				showAnew( kind, template );
				return isUsers ? undefined : labelOf( kind, old, template );
			} );
		}
	}

	// If there is no earlier list to compare with, a saved file that the editor has not loaded is
	// taken to be new.
	const preloaded = loaded.preloaded[ path ]?.body as Template[] | undefined;
	const isUnseen = ( it: Template ) => wasSaved( it ) && ! idsOf( stored() ).includes( it.id );
	const known =
		idsByType.get( kind.type ) ??
		idsOf( preloaded ?? templates.filter( ( it ) => ! isUnseen( it ) ) );
	const gone = stored().filter(
		( it ) =>
			it.source === 'theme' &&
			! idsOf( templates ).includes( it.id ) &&
			! isEdited( kind, it )
	);
	idsByType.set( kind.type, idsOf( templates ) );
	if ( gone.length || ! isEqual( known, idsOf( templates ) ) ) {
		revisions.push( () => {
			relist( kind, gone );
			return `the list of ${ kind.noun }s`;
		} );
	}
	return revisions;
}

export async function fetchTemplates(
	loaded: ServerState,
	fresh: ServerState,
	files: string[]
): Promise< Revision[] > {
	const asked = TEMPLATE_KINDS.map( ( kind ) => fetchKind( kind, [ loaded, fresh ], files ) );
	return ( await Promise.all( asked ) ).flat();
}
