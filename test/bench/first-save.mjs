// The first save after a start, against the later ones. The same for Rspack and WordPress alone shows their share.
import { timeBareDispatch, untilQuiet } from './editor.mjs';
import { startRspackAlone, timeRspackAlone } from './floor.mjs';
import { compare, interleave, median } from './measure.mjs';
import { SETUPS, withSetups } from './projects.mjs';
import { editOn, editRegistration, editStyle, timeStyleOnScreen } from './start.mjs';

async function tenTimes( action ) {
	const { times } = await interleave( { times: action }, { rounds: 10, warmUp: 0 } );
	return { first: times[ 0 ], later: median( times.slice( 1 ) ) };
}

async function onRspackAlone( project, save ) {
	const server = await startRspackAlone( project, '--cache' );
	const times = await tenTimes( () => timeRspackAlone( server, save ) );
	await untilQuiet();
	await server.stop();
	return times;
}

/** A dev server with no cache and a new editor, and then a second start of both. */
async function round( setups ) {
	const { project, server, editor } = setups.start;
	const script = await tenTimes( editOn( setups, 'registration' ) );
	await server.stop();
	const second = await SETUPS.start.startDevServer( project, undefined, { port: server.port } );
	await editor.page.reload();
	await editor.canvas.getByText( 'component-0' ).first().waitFor();
	const style = await tenTimes( () => timeStyleOnScreen( setups.start ) );
	await second.stop();

	// The reloaded editor has had no update of a script yet.
	const dispatch = await tenTimes( () =>
		untilQuiet().then( () => timeBareDispatch( setups.start ) )
	);
	await editor.page.goto( 'about:blank' );
	const bareScript = await onRspackAlone( project, () => editRegistration( project ) );
	const bareStyle = await onRspackAlone( project, () => editStyle( project ) );
	return { script, style, dispatch, bareScript, bareStyle };
}

export async function firstSave( browser ) {
	const rounds = [];
	while ( rounds.length < 7 ) {
		rounds.push( await withSetups( browser, [ 'start' ], { types: 100 }, round ) );
	}
	const row = ( what, name, target ) =>
		compare(
			what,
			...[ 'first', 'later' ].map( ( key ) => rounds.map( ( it ) => it[ name ][ key ] ) ),
			{ target }
		);
	return [
		row( 'a script, with no cache', 'script', 1.3 ),
		row( 'Rspack alone, for that script', 'bareScript' ),
		row( 'a bare `addBlockTypes` dispatch in a new editor', 'dispatch' ),
		row( 'a stylesheet, from the cache', 'style', 1.3 ),
		row( 'Rspack alone, for that stylesheet', 'bareStyle' ),
	];
}
