/** What the developer reads about the blocks that are open in the editor. */
import { describeLoss, type Loss } from '../verdict';
import { wp } from '../wordpress';
import { isEditor } from '../wordpress/screen';
import { hideNote, showNote } from './note';
import { enumerate, inform, PREFIX, warn } from './report';
import { tellTerminal } from './terminal';

export interface DroppedValue {
	blockName: string;
	loss: Loss;
}

const DROPPED = 'wp-block-refresh/dropped-values';

/** The values that the notice names. It is not shown again for the same ones once dismissed. */
let named = '';

const nameValue = ( { blockName, loss }: DroppedValue ) =>
	`${ describeLoss( loss ) } from ${ blockName }`;

/** @param files The saved files that brought this about, if it follows an update. */
export function reportDroppedValues( values: DroppedValue[], files: string[] ): void {
	const list = enumerate( [ ...new Set( values.map( nameValue ) ) ] );
	if ( list === named ) {
		return;
	}
	named = list;
	const notices = isEditor() ? wp().data?.dispatch( 'core/notices' ) : undefined;
	if ( ! list ) {
		notices?.removeNotice( DROPPED );
		hideNote( DROPPED );
		return;
	}
	const start = files.length ? `After the change to ${ enumerate( files ) }, saving` : 'Saving';
	const text =
		`${ start } in the editor would drop ${ list }. ` +
		'Finish or revert the change, or add a deprecation with a migrate function.';
	if ( files.length ) {
		warn( text );
	}
	if ( notices ) {
		notices.createWarningNotice( text, { id: DROPPED, speak: false } );
	} else {
		showNote( DROPPED, { text, isWarning: true } );
	}
}

const countBlocks = ( count: number, name: string ) =>
	`${ count } open ${ name } ${ count === 1 ? 'block' : 'blocks' }`;

export function reportMendedBlocks( name: string, count: number ): void {
	const text = `The stored markup of ${ countBlocks( count, name ) } is valid now.`;
	console.info( `${ PREFIX } ${ text }` );
	tellTerminal( text );
}

export function reportUnmatchedBlocks( name: string, count: number ): void {
	warn(
		`No deprecation matches the stored markup of ${ countBlocks( count, name ) }. ` +
			'A deprecation needs the old save, and its own copy of the old attributes and supports.'
	);
}

export function reportUnfollowedBlocks( error: unknown ): void {
	const text =
		`The open blocks could not be parsed again (${ String( error ) }). ` +
		'Fix or revert the last change before you save in the editor.';
	warn( text );
	inform( text );
}
