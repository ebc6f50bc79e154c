// Vite is an ES module and this package is CommonJS, so it is reached from here alone.
import path from 'node:path';
import type * as Vite from 'vite' with { 'resolution-mode': 'import' };
import { checkVersion, readPackage, resolveFrom } from '../../shared/packages';

export type { Vite };

/** Vitest reads the same config, and its code has to stay as it is. */
export const isHot = ( { command, mode }: { command: string; mode: string } ) =>
	command === 'serve' && mode !== 'test';

let loading: Promise< typeof Vite > | undefined;

export const loadVite = () => ( loading ??= import( 'vite' ) );

export function checkVite(): void {
	const file = resolveFrom( __dirname, 'vite/package.json' );
	checkVersion( 'vite', file && readPackage( path.dirname( file ) ).version, '8.0.0' );
}
