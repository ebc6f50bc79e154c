/** Shows the faults that the dev server reports, such as a full disk or a broken `theme.json`. */
import { hideNote, showNote } from '../../developer/notices/note';
import { link } from '../../platform/server-link';
import type { Problem } from '../../shared/protocol';

/** The ids of the notes that this build's dev server has put on the page. */
const shown = new Set< string >();
const waiting: Array< () => void > = [];

const isSiteBroken = () => [ ...shown ].some( ( id ) => link().siteFaults?.has( id ) );

function clear( id: string ): void {
	shown.delete( id );
	hideNote( id );
	link().siteFaults?.delete( id );
	if ( ! isSiteBroken() ) {
		waiting.splice( 0 ).forEach( ( resolve ) => resolve() );
	}
}

export function applyProblem( { file, text, breaksSite }: Problem, buildUrl: URL ): void {
	const id = `problem ${ buildUrl.pathname } ${ file }`;
	if ( ! text ) {
		return clear( id );
	}
	shown.add( id );
	showNote( id, { text, isWarning: true } );
	if ( breaksSite ) {
		( link().siteFaults ??= new Set() ).add( id );
	}
}

/** A server that has started again reports anew whatever is still wrong. */
export const forgetProblems = (): void => shown.forEach( clear );

/** Resolves once none of this server's files keeps the site from rendering properly. */
export async function whenSiteIsSound(): Promise< void > {
	if ( isSiteBroken() ) {
		await new Promise< void >( ( resolve ) => waiting.push( resolve ) );
	}
}
