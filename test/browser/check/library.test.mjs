// The samples of `check` on `@wordpress/block-library`. `npm run mutants` prints the same for every block.
import { expect, test } from 'vitest';
import { report, runMutants } from '../../mutants/index.mjs';

/** Between them these have inner blocks, a query, an edit that asks for data, and deprecations. */
const USUAL = [ 'accordion-heading', 'embed', 'quote', 'table' ];

test( 'unchanged and reformatted code gives no finding, and nine in ten mutants give one', async () => {
	const result = await runMutants( process.env.EVERYTHING ? [] : USUAL );
	expect( result.falseAlarms ).toEqual( [] );
	const caught = result.mutants.filter( ( it ) => it.isCaught );
	expect( caught.length / result.mutants.length, report( result ) ).toBeGreaterThanOrEqual( 0.9 );
}, 900_000 );
