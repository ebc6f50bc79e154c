import { describe } from 'vitest';
import { useNginx } from '../../../support/nginx/index.mjs';

describe.runIf( process.env.EVERYTHING )( 'on a sub-site', async () => {
	useNginx();
	await import( '../../site-check/site-check.test.mjs' );
} );
