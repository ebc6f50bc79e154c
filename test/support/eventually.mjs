import { expect } from 'vitest';
import { PATIENCE } from './browser.mjs';

/** `expect` for a value that takes a while: it calls `read` until the assertion holds. */
export const eventually = ( read ) => expect.poll( read, { timeout: PATIENCE, interval: 50 } );
