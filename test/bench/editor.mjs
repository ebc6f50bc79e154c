// What a developer waits for in the real editor.
import os from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { compare, interleave } from './measure.mjs';
import { withSetups } from './projects.mjs';

const mapValues = ( object, map ) =>
	Object.fromEntries(
		Object.entries( object ).map( ( [ key, it ] ) => [ key, map( it, key ) ] )
	);

/** Waits up to three seconds for the CPU to go idle after the previous benchmark. */
export async function untilQuiet() {
	const busyTime = () =>
		os.cpus().reduce( ( sum, { times } ) => sum + times.user + times.sys + times.nice, 0 );
	for ( let tries = 0; tries < 15; tries++ ) {
		const before = busyTime();
		await sleep( 200 );
		if ( busyTime() - before <= 60 ) {
			return;
		}
	}
}

/** Resolves to a function that waits for the time of the first frame whose canvas shows the text. */
async function watchCanvas( { editor: { page }, block }, text ) {
	await page.evaluate(
		( [ type, expected ] ) => {
			const { body } = document.querySelector(
				'iframe[name="editor-canvas"]'
			).contentDocument;
			const shows = () =>
				body.querySelector( `[data-type="${ type }"]` )?.textContent.includes( expected );
			window.shownAt = new Promise( ( resolve ) => {
				const observer = new MutationObserver( () => {
					if ( shows() ) {
						observer.disconnect();
						requestAnimationFrame( () => resolve( Date.now() ) );
					}
				} );
				observer.observe( body, { subtree: true, childList: true, characterData: true } );
			} );
		},
		[ block, text ]
	);
	return () => page.evaluate( () => window.shownAt );
}

export async function timeHotEdit( setup, part ) {
	const { text, save } = setup.prepareEdit( part );
	const shownAt = await watchCanvas( setup, text );
	const start = Date.now();
	save();
	return ( await shownAt() ) - start;
}

let dispatches = 0;

/** The least that WordPress has to do to show a new definition of a block. */
export async function timeBareDispatch( setup ) {
	const text = `dispatch-${ ++dispatches }`;
	const shownAt = await watchCanvas( setup, text );
	const start = await setup.editor.page.evaluate( ( description ) => {
		const [ now, type ] = [ Date.now(), wp.blocks.getBlockType( 'bench/b0' ) ];
		wp.data.dispatch( 'core/blocks' ).addBlockTypes( { ...type, description } );
		return now;
	}, text );
	return ( await shownAt() ) - start;
}

async function timeUntilShown( { editor }, text, action ) {
	await untilQuiet();
	const start = Date.now();
	await action();
	await editor.canvas.getByText( text ).first().waitFor();
	return Date.now() - start;
}

const NAMES = [ 'stock', 'preset', 'withBlockRefresh', 'start', 'Vite' ];

async function saveToScreen( setups, types ) {
	const hotEdit = ( setup, name ) => async () => {
		await untilQuiet();
		return timeHotEdit( setup, name === 'stock' ? 'component' : 'registration' );
	};
	const hot = await interleave( mapValues( setups, hotEdit ), { rounds: 15, warmUp: 3 } );
	const reload = () => {
		const { text, save } = setups.stock.prepareEdit( 'registration' );
		return timeUntilShown( setups.stock, text, save );
	};
	const cold = await interleave(
		{ stock: hotEdit( setups.stock, 'stock' ), reload },
		{ rounds: 3, warmUp: 0 }
	);

	const [ start, Vite ] = types > 7 ? [ 0.1, 0.15 ] : [ 0.33, 0.33 ];
	const targets = { preset: 1.15, withBlockRefresh: 0.7, start, Vite };
	return [
		...Object.entries( targets ).map( ( [ name, target ] ) =>
			compare( `${ name }, ${ types } blocks`, hot[ name ], hot.stock, { target } )
		),
		compare( `stock's full reload, ${ types } blocks`, cold.reload, cold.stock ),
	];
}

export const saveSmall = ( browser ) =>
	withSetups( browser, NAMES, { types: 7 }, ( setups ) => saveToScreen( setups, 7 ) );

export const saveLarge = ( browser ) =>
	withSetups( browser, NAMES, { types: 100 }, ( setups ) => saveToScreen( setups, 100 ) );

export const load = ( browser ) =>
	withSetups( browser, NAMES.slice( 0, 3 ), { types: 100 }, async ( setups ) => {
		const reload = ( setup ) => () =>
			timeUntilShown( setup, 'registration-0', () => setup.editor.page.reload() );
		const { stock, ...ours } = await interleave( mapValues( setups, reload ), { rounds: 21 } );
		return Object.entries( ours ).map( ( [ name, it ] ) =>
			compare( name, it, stock, { target: 1.05 } )
		);
	} );

/** How long the page is busy, from `action` until it has nothing left to do. */
async function busyTimeOf( { devtools }, action ) {
	const read = async () => {
		await untilQuiet();
		const { metrics } = await devtools.send( 'Performance.getMetrics' );
		return metrics.find( ( { name } ) => name === 'TaskDuration' ).value * 1000;
	};
	const before = await read();
	await action();
	return ( await read() ) - before;
}

export const runtimeWork = ( browser ) =>
	withSetups(
		browser,
		[ 'withBlockRefresh' ],
		{ types: 100, instances: 1000 },
		async ( setups ) => {
			const setup = setups.withBlockRefresh;
			const { page } = setup.editor;
			await untilQuiet();
			await page.evaluate( () => ( window.mounted = [] ) );
			const { ours, floor } = await interleave(
				{
					ours: () => busyTimeOf( setup, () => timeHotEdit( setup, 'registration' ) ),
					floor: () => busyTimeOf( setup, () => timeBareDispatch( setup ) ),
				},
				{ rounds: 40, warmUp: 2 }
			);
			const remounted = await page.evaluate( () =>
				window.mounted.filter( ( it ) => it !== 'bench/b0' )
			);
			const what = `One block's update (${ remounted.length } blocks of other types remounted)`;
			return [ compare( what, ours, floor, { target: 1.5 } ) ];
		}
	);
