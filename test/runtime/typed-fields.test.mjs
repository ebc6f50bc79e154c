// A reload waits until a request has really sent what the user entered in a form field.
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { JSDOM } from 'jsdom';
import { expect, it } from 'vitest';
import { eventually } from '../support/eventually.mjs';
import { load } from './support/session.mjs';

const SENT_VALUES = buildSync( {
	entryPoints: [
		fileURLToPath( new URL( '../../runtime/reload/sent-values.ts', import.meta.url ) ),
	],
	bundle: true,
	write: false,
	globalName: 'exported',
} ).outputFiles[ 0 ].text;

const source = ( version ) => `// @block-refresh reload\nwindow.version = ${ version };`;
const json = ( data ) => JSON.stringify( data );
const LONG = 'A "long" text';

it.each( [
	// The field's markup, what is entered, bodies that do not save it, and one that does.
	[
		'<input name="count" value="50">',
		{ value: '5' },
		[ json( { page: 5, title: 'Top 5' } ), json( { count: 50 } ) ],
		json( { count: 5 } ),
	],
	[
		'<input name="acme[mode]">',
		{ value: 'on' },
		[ 'action=ping&option=on', 'other[mode]=on' ],
		'action=save&acme[mode]=on',
	],
	[
		'<textarea></textarea>',
		{ value: LONG },
		[ json( { text: 'text long A' } ) ],
		`data=${ encodeURIComponent( JSON.stringify( { any: LONG } ) ) }`,
	],
	[
		'<input type="checkbox" id="open">',
		{ checked: true },
		[ json( { other: true } ), json( { open: false } ) ],
		json( { open: true } ),
	],
	[
		'<form><input type="checkbox" name="open" checked><input name="title"><input name="nonce"></form>',
		{ checked: false },
		[ 'nonce=1', 'open=on&title=&nonce=1' ],
		'title=&nonce=1',
	],
	[
		'<select name="size"><option>s</option><option>l</option></select>',
		{ value: 'l' },
		[ json( { size: 's', other: 'l' } ) ],
		json( { size: 'l' } ),
	],
	[ '<input type="checkbox">', { checked: true }, [ json( { any: true, other: 'on' } ) ] ],
] )( '%s', ( markup, entered, unrelated, save ) => {
	const { window } = new JSDOM( markup, { runScripts: 'outside-only' } );
	const { readSentValues, wasSent } = window.eval( `${ SENT_VALUES }; exported` );
	const field = window.document.querySelector( 'input, textarea, select' );
	Object.assign( field, entered );
	const saves = ( body ) => wasSent( field, readSentValues( body ) );
	expect( unrelated.filter( saves ) ).toEqual( [] );
	expect( save === undefined || saves( save ) ).toBe( true );
} );

it( 'a reload waits through unrelated and background requests, and follows the save', async () => {
	const page = await load( { index: source( 1 ) } );
	const { window } = page;
	const { fetch } = window;
	window.fetch = async ( url, options ) => ( options?.body ? new Response() : fetch( url ) );
	const send = ( url, data ) => window.fetch( url, { method: 'POST', body: json( data ) } );

	window.document.body.innerHTML = '<input name="count" value="50">';
	const field = window.document.querySelector( 'input' );
	field.focus();
	field.value = '5';
	field.dispatchEvent( new window.Event( 'input', { bubbles: true } ) );
	await send( '/search', { page: 5 } );
	await send( '/wp-json/wp-sync/v1/updates', { count: 5 } );

	await page.patch( { index: source( 2 ) }, { reloads: 0 } );
	expect( page.lines.join() ).toContain( 'Waiting to reload, because a field has unsaved input' );
	await send( '/settings', { count: 5 } );
	await eventually( () => page.reloads ).toBe( 1 );
} );
