// `npm run mutants`. Arguments choose blocks by their folder: `npm run mutants -- cover image`.
import { setUp } from './setup.mjs';

await setUp();
const { report, runMutants } = await import( '../test/mutants/index.mjs' );
console.log( report( await runMutants( process.argv.slice( 2 ) ) ) );
