/** A save, as the page hands it down to whatever works on it. */
import type { Answer, Outcome, SaveFacts } from './protocol';

export interface Reporter {
	report( outcome: Outcome ): void;
}

export interface Save extends Partial< SaveFacts > {
	/** Adds an outcome that will not change. */
	report( outcome: Outcome ): void;
	/**
	 * Starts a piece of work, and the save is not final until it has ended. Whatever goes on after its
	 * caller has returned needs one, or the save would be called unchanged meanwhile.
	 */
	begin(): Step;
}

export interface Step {
	/** Replaces this step's outcome, or takes it back. If the step had ended, it has to end again. */
	report( outcome?: Outcome ): void;
	end(): void;
}

/** @param send Gets each new answer at once, since a build may be waiting for this page. */
export function createSave( send: ( answer: Answer ) => void, facts?: SaveFacts ): Save {
	const outcomes = new Map< object, Outcome | undefined >();
	const unended = new Set< Step >();
	let sent = JSON.stringify( [ [], false ] );

	function answer(): void {
		const all = [ ...outcomes.values() ].filter( ( it ) => !! it );
		const isFinal = ! unended.size;
		const json = JSON.stringify( [ all, isFinal ] );
		if ( json !== sent ) {
			sent = json;
			send( { save: facts?.id, outcomes: all, isFinal } );
		}
	}

	return {
		...facts,
		report( outcome ) {
			outcomes.set( outcome, outcome );
			answer();
		},
		begin() {
			const step: Step = {
				report( outcome ) {
					unended.add( step );
					outcomes.set( step, outcome );
					answer();
				},
				end() {
					unended.delete( step );
					answer();
				},
			};
			unended.add( step );
			return step;
		},
	};
}

/** For work that serves several saves at once. The newest hears first, and so gets the terminal's line. */
export function allOf( saves: Iterable< Save > ): Save {
	const all = [ ...new Set( saves ) ].reverse();
	return {
		report: ( outcome ) => all.forEach( ( save ) => save.report( outcome ) ),
		begin() {
			const steps = all.map( ( save ) => save.begin() );
			return {
				report: ( outcome ) => steps.forEach( ( step ) => step.report( outcome ) ),
				end: () => steps.forEach( ( step ) => step.end() ),
			};
		},
	};
}
