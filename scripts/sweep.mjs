// `npm run sweep`. Arguments choose projects by a part of their name: `npm run sweep -- 27.9 library`.
import { setUp } from './setup.mjs';

await setUp();
const { sweep } = await import( '../test/sweep/index.mjs' );
process.exitCode = ( await sweep( process.argv.slice( 2 ) ) ) ? 0 : 1;
