import { expect, it } from 'vitest';
import { block, load } from './support/session.mjs';

it( 'logs what the page decides, once localStorage.debug names the package', async () => {
	const page = await load( { index: block( 'a' ) } );
	const logged = () =>
		page.lines.flatMap( ( it ) => it.split( ' wp-block-refresh:' )[ 1 ] ?? [] );
	await page.patch( { index: block( 'b' ) } );
	expect( logged() ).toEqual( [] );

	page.run( "localStorage.debug = 'wp-block-refresh'" );
	await page.patch( { index: block( 'c' ) } );
	expect( logged() ).toEqual( [ 'update committed src/index.js, having run [src/index.js]' ] );

	await page.patch( { index: `// @block-refresh reload\n${ block( 'd' ) }` }, { reloads: 1 } );
	expect( logged() ).toEqual( [
		expect.stringContaining( 'update rolled back src/index.js' ),
		'reload needed: src/index.js asks for it with "@block-refresh reload"',
	] );
} );
