/** Shows the faults that the dev server reports, such as a full disk or a broken `theme.json`. */
import { hideNote, showNote } from '../../developer/notices/note';
import { link } from '../../platform/server-link';
import type { Problem } from '../../shared/protocol';

/** The ids of the notes that this build's dev server has put on the page. */
const shown = new Set< string >();

function clear( id: string ): void {
	shown.delete( id );
	hideNote( id );
	link().siteFaults?.delete( id );
}

export function applyProblem( { file, text, breaksSite }: Problem, buildUrl: URL ): void {
	const id = `problem ${ buildUrl.pathname } ${ file }`;
	if ( ! text ) {
		return clear( id );
	}
	shown.add( id );
	showNote( id, { text, isWarning: true } );
	if ( breaksSite ) {
		( link().siteFaults ??= new Map() ).set( id, file );
	}
}

/** A server that has started again reports anew whatever is still wrong. */
export const forgetProblems = (): void => shown.forEach( clear );
