// When a page loads, the runtime names each internal of WordPress that it needs and cannot find.
import { expect, it } from 'vitest';
import { eventually } from '../support/eventually.mjs';
import { block, load } from './support/session.mjs';

it( 'names a part of a store that has gone, once, and nothing where all is there', async () => {
	const page = await load( { index: block( 'a' ) } );
	const before = `wp.data.use( ( { stores } ) => {
		const { store } = stores[ 'core/rich-text' ];
		store.__unstableOriginalGetState().root = { formats: {} };
		return {};
	} );`;
	const changed = await page.loadAgain( { before } );
	await eventually( () => changed.lines ).toEqual( [
		expect.stringContaining(
			'WordPress, wp-block-refresh cannot find state.formatTypes of the store core/rich-text.'
		),
	] );
	expect( page.lines ).toEqual( [] );
} );
