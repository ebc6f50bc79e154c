// Vite is an ES module and this package is CommonJS, so it is reached from here alone.
import type * as Vite from 'vite' with { 'resolution-mode': 'import' };

export type { Vite };

/** Vitest reads the same config, and its code has to stay as it is. */
export const isHot = ( { command, mode }: { command: string; mode: string } ) =>
	command === 'serve' && mode !== 'test';

let loading: Promise< typeof Vite > | undefined;

export const loadVite = () => ( loading ??= import( 'vite' ) );
