/** What the developer reads about code that has loaded, and then failed to render. */
import { refreshRuntime } from '../../platform/react/refresh-runtime';
import type { RenderError } from '../../platform/react/render-errors';
import type { Reporter } from '../../shared/save';
import { hideFailure, PREFIX, showFailure, warn } from './report';

const FAILURE = 'wp-block-refresh/render-failure';

export interface RenderFailure {
	/** A file, with its line if that is known. */
	place: string;
	thrown: RenderError;
}

const sentenceOf = ( { summary }: RenderError ) => summary.replace( /\.?$/, '.' );

export function reportRenderFailure(
	{ place, thrown }: RenderFailure,
	{ isTakenBack, save }: { isTakenBack: boolean; save: Reporter }
): void {
	const outcome = isTakenBack ? ', so the last working version stays' : '';
	const advice =
		isTakenBack || refreshRuntime()
			? ''
			: ' With SCRIPT_DEBUG on, the last working version would stay.';
	const text = `${ place } failed to render${ outcome }. ${ sentenceOf( thrown ) }${ advice }`;
	console.error( `${ PREFIX } ${ text }`, thrown.error );
	save.report( { status: 'failed', text } );
	showFailure( FAILURE, text );
}

export function remindOfRenderFailure( { place, thrown }: RenderFailure, save: Reporter ): void {
	warn( `${ place } still fails to render. ${ sentenceOf( thrown ) }`, save );
}

export const clearRenderFailure = (): void => hideFailure( FAILURE );

export function reportRecovery( save: Reporter ): void {
	const text = 'Rendered what had failed before';
	console.info( `${ PREFIX } ${ text }` );
	save.report( { status: 'applied', text } );
}
