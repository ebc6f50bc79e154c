/** Knows which save each hot update is for. The bundler's own messages have only a hash. */
import { ownSave } from '../../developer/notices/terminal';
import { turnsDownUpdates } from '../../developer/reload';
import type { Save, Step } from '../../shared/save';
import type { WebpackHot, WebpackRequire } from './types';

/** On the module cache. The host is in another bundle, and each module has a `require` of its own. */
const NEXT_SAVE = Symbol.for( 'wp-block-refresh.next-save' );

/** The save of the hot update that this build's runtime is fetching or applying. */
export const saveOfUpdate = ( webpack: WebpackRequire ): Save =>
	Reflect.get( webpack.c, NEXT_SAVE )?.() ?? ownSave();

export class BuildSaves {
	/** The builds that the page has yet to reach. A hot update leads to each, one after the other. */
	private ahead: Array< { hash: string; save: Save; step: Step } > = [];

	constructor(
		private readonly webpack: WebpackRequire,
		private readonly hot: WebpackHot
	) {
		Reflect.set( webpack.c, NEXT_SAVE, () => this.ahead[ 0 ]?.save );
		// A later handler commits the update.
		hot.addStatusHandler( () => queueMicrotask( () => this.settle() ) );
	}

	add( hash: string, save: Save ): void {
		this.ahead.push( { hash, save, step: save.begin() } );
		this.settle();
	}

	/** The dev server holds every update back while any of its configs has errors. */
	waitForFix(): void {
		for ( const { step } of this.ahead ) {
			step.report( {
				status: 'waiting',
				text: "Waiting for the build's errors to be fixed",
			} );
			step.end();
		}
	}

	/** Lets go of the saves whose builds the page has reached, or will reach only by reloading. */
	private settle(): void {
		const { ahead } = this;
		const hash = this.hot.status() === 'idle' && this.webpack.h();
		const reached = ahead.findLastIndex( ( it ) => it.hash === hash );
		this.ahead = ahead.filter(
			( { save }, index ) => index > reached && ! turnsDownUpdates( save )
		);
		for ( const { step } of ahead.filter( ( it ) => ! this.ahead.includes( it ) ) ) {
			step.report();
			step.end();
		}
	}
}
