/** Finds the markup and the lists of blocks that the `core` store holds for posts and widgets. */
import type { Fields } from '../../shared/values';
import type { Block, EntityId } from '.';
import { readState } from './internals';

type ById = Record< string, Fields | undefined >;

interface Save {
	pending: boolean;
	isAutosave: boolean;
	error?: unknown;
}

interface Entity {
	saving?: Record< string, Save | undefined >;
	edits?: ById;
	queriedData?: { items?: { default?: ById } };
}

interface State {
	entities?: { records?: Record< string, Record< string, Entity | undefined > | undefined > };
	blockPatterns?: Fields[];
}

const state = () => readState< State >( 'core' );
const itemsOf = ( entity: Entity | undefined ) => entity?.queriedData?.items?.default ?? {};

function entities(): Array< [ id: string, Entity | undefined ] > {
	return Object.entries( state()?.entities?.records ?? {} ).flatMap( ( [ kind, byName ] ) =>
		Object.entries( byName ?? {} ).map( ( [ name, it ] ): [ string, Entity | undefined ] => [
			`${ kind }/${ name }`,
			it,
		] )
	);
}

const allEdits = () => entities().flatMap( ( [ , it ] ) => Object.values( it?.edits ?? {} ) );

function contentOf( record: Fields | undefined ): string | undefined {
	const content = ( record?.content as Fields | undefined )?.raw ?? record?.content;
	return typeof content === 'string' ? content : undefined;
}

/** The widgets editor shows each widget of an area as one block. */
function widgetAreas(): Array< [ string, string ] > {
	const { sidebar, widget } = state()?.entities?.records?.root ?? {};
	const markupOf = ( id: string ) => {
		const { id_base: idBase, instance } = itemsOf( widget )[ id ] ?? {};
		const markup = idBase === 'block' && contentOf( ( instance as { raw?: Fields } )?.raw );
		return markup || '<!-- wp:legacy-widget /-->';
	};
	return Object.entries( itemsOf( sidebar ) ).map( ( [ id, area ] ) => [
		`root/sidebar/${ id }`,
		( ( area?.widgets ?? [] ) as string[] ).map( markupOf ).join( '' ),
	] );
}

/** The markup of each loaded record as the database has it, by a key that stays the same. */
export function readStoredMarkup(): Map< string, string > {
	const markupById = new Map( widgetAreas() );
	for ( const [ entityId, entity ] of entities() ) {
		for ( const [ id, record ] of Object.entries( itemsOf( entity ) ) ) {
			const content = contentOf( record );
			if ( content ) {
				markupById.set( `${ entityId }/${ id }`, content );
			}
		}
	}
	return markupById;
}

/** Other markup that the editor parses: what was typed in the code editor, and patterns. */
export const readUnstoredMarkup = (): string[] =>
	[ ...allEdits(), ...( state()?.blockPatterns ?? [] ) ].flatMap(
		( it ) => contentOf( it ) ?? []
	);

/** The blocks that saving each record would serialise. Widget areas keep theirs in the record. */
export function readRecordBlocks(): Block[][] {
	const entity = state()?.entities?.records?.root?.postType;
	const uneditedAreas = Object.entries( itemsOf( entity ) )
		.filter( ( [ id ] ) => ! entity!.edits?.[ id ]?.blocks )
		.map( ( [ , area ] ) => area );
	return [ ...allEdits(), ...uneditedAreas ]
		.map( ( fields ) => fields?.blocks )
		.filter( ( blocks ) => Array.isArray( blocks ) );
}

/** The latest attempt to save this record since the page loaded. */
export const lastSaveOf = ( [ kind, name, id ]: EntityId ): Save | undefined =>
	state()?.entities?.records?.[ kind ]?.[ name ]?.saving?.[ String( id ) ];

/** The posts and templates that have been saved since the page loaded, and have a list of blocks. */
export const listSavedPosts = (): EntityId[] =>
	Object.entries( state()?.entities?.records?.postType ?? {} ).flatMap( ( [ name, entity ] ) =>
		Object.keys( entity?.saving ?? {} )
			.filter( ( id ) => entity!.edits?.[ id ]?.blocks && itemsOf( entity )[ id ] )
			.map( ( id ): EntityId => [ 'postType', name, itemsOf( entity )[ id ]!.id as number ] )
	);
