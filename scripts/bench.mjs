// `npm run bench`. Arguments name sections, and `--publish` rewrites contributing/benchmarks.md.
import { setUp } from './setup.mjs';

await setUp();
const { bench } = await import( '../test/bench/index.mjs' );
await bench( process.argv.slice( 2 ) );
