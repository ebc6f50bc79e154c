// Vite is an ES module and this package is CommonJS, so it is reached from here alone.
import type * as Vite from 'vite' with { 'resolution-mode': 'import' };

export type { Vite };

let loading: Promise< typeof Vite > | undefined;

export const loadVite = () => ( loading ??= import( 'vite' ) );
