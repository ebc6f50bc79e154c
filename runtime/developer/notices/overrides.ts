/** What the developer reads when a copy in the database, or in the editor, hides a saved file. */
import type { Reporter } from '../../shared/save';
import { hideNote, showNote, type Note } from './note';
import { PREFIX } from './report';

export interface Override {
	text: string;
	/** Where it is reset. */
	url?: string;
	action?: Note[ 'action' ];
}

const idOf = ( subject: string ) => `override ${ subject }`;

export const clearOverride = ( subject: string ): void => hideNote( idOf( subject ) );

export function reportOverride(
	subject: string,
	{ text, url, action }: Override,
	save: Reporter
): void {
	const details = url ? [ url ] : undefined;
	console.warn( [ PREFIX, text, ...( details ?? [] ) ].join( ' ' ) );
	save.report( { status: 'failed', text, details } );
	const open = url ? { label: 'Open', run: () => void window.open( url ) } : undefined;
	showNote( idOf( subject ), { text, isWarning: true, action: action ?? open } );
}
