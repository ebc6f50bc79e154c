/** Turns what a dev server sends into saves, under every bundler. */
import { because } from '../../../src/shared/causes';
import { terminals } from '../../developer/notices/terminal';
import { reportOutOfDate } from '../../developer/reload';
import { findFrameMaker } from '../../platform/wordpress/screen';
import type { Answer, PageMessage, SentChange, ServerMessage } from '../../shared/protocol';
import { createSave, type Save, type Step } from '../../shared/save';

/** The canvas has no address that would mean anything. A long one might not fit in a request. */
export const pageAddress = (): string =>
	( findFrameMaker() ?? window ).location.href.slice( 0, 400 );

/**
 * @param apply Shows one change. The save is not final until it has resolved.
 * @return What takes each message of that server.
 */
export function receiveSaves(
	send: ( message: PageMessage ) => void,
	apply: ( change: SentChange, save: Save ) => Promise< unknown >
): ( message: ServerMessage ) => void {
	const sendAnswer = ( answer: Answer ) => send( { answer } );
	/** By id, the saves of which the server has more to send. */
	const arriving = new Map< number | undefined, { save: Save; arrival: Step } >();
	terminals().push( sendAnswer );

	return ( { save: facts, changes, isLast } ) => {
		if ( ! arriving.has( facts?.id ) ) {
			const save = createSave( sendAnswer, facts );
			arriving.set( facts?.id, { save, arrival: save.begin() } );
		}
		const { save, arrival } = arriving.get( facts?.id )!;
		for ( const change of changes ) {
			const step = save.begin();
			void apply( change, save )
				.catch( ( error ) => {
					reportError( error );
					const cause = because( 'notApplied', String( error ) );
					reportOutOfDate( change.file || 'A hot update', cause, save );
				} )
				.finally( step.end );
		}
		if ( isLast ) {
			arriving.delete( facts?.id );
			arrival.end();
		}
	};
}
