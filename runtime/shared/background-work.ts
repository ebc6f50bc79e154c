/** Lets a dev server's client, which is a bundle of its own, hold the runtime's work that can wait. */
import { onePerPage } from './one-per-page';

const hold = () => onePerPage( 'background-work', () => ( { until: 0 } ) );

/** Pauses background work for this long. The new deadline replaces any earlier one. */
export function holdBackgroundWork( milliseconds: number ): void {
	hold().until = performance.now() + milliseconds;
}

export const isBackgroundWorkHeld = (): boolean => performance.now() < hold().until;
