import { describe } from 'vitest';
import { useNginx } from '../../../support/nginx/index.mjs';

// The list goes from a production build to a dev server and back, after which a cache would have to be emptied.
describe.runIf( process.env.EVERYTHING )( 'on a single site', async () => {
	useNginx( { isNetwork: false, rules: { hasNoCache: true } } );
	await import( '../../theme/start.test.mjs' );
} );
