/** Adds PHP's warnings to the answer for a save. */
import { PREFIX } from '../developer/notices/report';
import { withSourcePath } from '../developer/notices/site';
import { findPhpWarnings } from '../platform/wordpress/php-warnings';
import type { Save, Step } from '../shared/save';
import type { Batch } from './follower';

/** A recheck takes the place of the first fetch, which the opcache may have answered with old code. */
const told = new WeakMap< Save, { step: Step; text?: string } >();

/** An edit moves the lines below it. */
const withoutLine = ( warning: string ) => warning.replace( /\d+$/, '' );

/**
 * Leaves out those that the page already had when it loaded, unless they are in a saved file. So a
 * new one is repeated for each save until it is gone.
 */
export function reportPhpWarnings( batch: Batch, responses: string[], atLoad: string[] ): void {
	const old = atLoad.map( withoutLine );
	const warnings = new Set(
		responses.flatMap( findPhpWarnings ).flatMap( ( printed ) => {
			const warning = withSourcePath( printed, batch.files );
			const isOld = warning === printed && old.includes( withoutLine( printed ) );
			return isOld ? [] : `PHP ${ warning }.`;
		} )
	);
	const [ text, ...details ] = warnings;
	const { save } = batch.entries.at( -1 )!;
	if ( text !== told.get( save )?.text ) {
		const step = told.get( save )?.step ?? save.begin();
		told.set( save, { step, text } );
		warnings.forEach( ( it ) => console.warn( `${ PREFIX } ${ it }` ) );
		step.report( text ? { text, details } : undefined );
		step.end();
	}
}
