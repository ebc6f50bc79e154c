/** What the developer reads about the blocks that are open in the editor. */
import { describeLoss, type Loss } from '../../content/verdict';
import { wp } from '../../platform/wordpress';
import { isEditor } from '../../platform/wordpress/screen';
import type { Save } from '../../shared/save';
import { hideNote, showNote } from './note';
import { enumerate, inform, PREFIX, warn } from './report';

export interface DroppedValue {
	blockName: string;
	loss: Loss;
}

const DROPPED = 'wp-block-refresh/dropped-values';

/** What each notice names. It is not shown again for the same things once dismissed. */
const named = new Map< string, string >();

const nameValue = ( { blockName, loss }: DroppedValue ) =>
	`${ describeLoss( loss ) } from ${ blockName }`;

/** @return Whether that is news. An empty `list` takes the notice away. */
function showLoss( id: string, list: string, text: string ): boolean {
	if ( list === ( named.get( id ) ?? '' ) ) {
		return false;
	}
	named.set( id, list );
	const notices = isEditor() ? wp().data?.dispatch( 'core/notices' ) : undefined;
	if ( ! list ) {
		notices?.removeNotice( id );
		hideNote( id );
	} else if ( notices ) {
		notices.createWarningNotice( text, { id, speak: false } );
	} else {
		showNote( id, { text, isWarning: true } );
	}
	return !! list;
}

const adviseOn = ( start: string, list: string ) =>
	`${ start } in the editor would drop ${ list }. ` +
	'Finish or revert the change, or add a deprecation with a migrate function. ' +
	'Until then, nothing is saved unless you save it.';

export const nameValues = ( values: DroppedValue[] ): string =>
	enumerate( [ ...new Set( values.map( nameValue ) ) ] );

/** @param files The saved files that brought this about, if it follows an update. */
export function reportDroppedValues( values: DroppedValue[], files: string[], save?: Save ): void {
	const start = files.length ? `After the change to ${ enumerate( files ) }, saving` : 'Saving';
	const text = adviseOn( start, nameValues( values ) );
	if ( showLoss( DROPPED, nameValues( values ), text ) && files.length ) {
		warn( text, save );
	}
}

export function reportLossAfterReload( list: string ): void {
	const text = adviseOn( 'With the code that this page has loaded, saving', list );
	if ( showLoss( `${ DROPPED }/reload`, list, text ) ) {
		warn( text );
	}
}

const countBlocks = ( count: number, name: string ) =>
	`${ count } open ${ name } ${ count === 1 ? 'block' : 'blocks' }`;

export function reportMendedBlocks( name: string, count: number, save: Save ): void {
	const text = `The stored markup of ${ countBlocks( count, name ) } is valid now.`;
	console.info( `${ PREFIX } ${ text }` );
	save.report( { text } );
}

export function reportUnmatchedBlocks( name: string, count: number, save: Save ): void {
	warn(
		`No deprecation matches the stored markup of ${ countBlocks( count, name ) }. ` +
			'A deprecation needs the old save, and its own copy of the old attributes and supports.',
		save
	);
}

export function reportUnfollowedBlocks( error: unknown, save?: Save ): void {
	const text =
		`The open blocks could not be parsed again (${ String( error ) }). ` +
		'Fix or revert the last change before you save in the editor.';
	warn( text, save, 'failed' );
	inform( text );
}
