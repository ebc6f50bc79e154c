/** Lets a dev server's client, which is a bundle of its own, hold the runtime's work that can wait. */
import { thePage } from './page';

declare module './page' {
	interface Page {
		backgroundWorkHeldUntil: number;
	}
}

/** Pauses background work for this long. The new deadline replaces any earlier one. */
export function holdBackgroundWork( milliseconds: number ): void {
	thePage().backgroundWorkHeldUntil = performance.now() + milliseconds;
}

export const isBackgroundWorkHeld = (): boolean =>
	performance.now() < ( thePage().backgroundWorkHeldUntil ?? 0 );
