// The package's embedded WordPress, with the checkout's cache in place of the user's.
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';

process.env.BLOCK_REFRESH_CACHE ||= fileURLToPath( new URL( '../../.cache', import.meta.url ) );

export default createRequire( import.meta.url )( '../../dist/src/cli/embedded' );
