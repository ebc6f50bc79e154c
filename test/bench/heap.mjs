// What hundreds of updates leave in the page's memory.
import { timeHotEdit } from './editor.mjs';
import { compare } from './measure.mjs';
import { withSetups } from './projects.mjs';

/** Leaves out compiled code and the scripts' text, which are the browser's to keep or drop. */
async function countObjects( devtools ) {
	const chunks = [];
	const collect = ( { chunk } ) => chunks.push( chunk );
	devtools.on( 'HeapProfiler.addHeapSnapshotChunk', collect );
	await devtools.send( 'HeapProfiler.takeHeapSnapshot' );
	devtools.off( 'HeapProfiler.addHeapSnapshotChunk', collect );

	const { snapshot, nodes } = JSON.parse( chunks.join( '' ) );
	const { node_fields: fields, node_types: types } = snapshot.meta;
	const column = fields.indexOf( 'type' );
	const kinds = [ 'object', 'closure' ].map( ( name ) => types[ column ].indexOf( name ) );
	return nodes.filter( ( it, index ) => index % fields.length === column && kinds.includes( it ) )
		.length;
}

async function measureAfter( updates, setup, part ) {
	for ( let count = 0; count < updates; count++ ) {
		await timeHotEdit( setup, part );
	}
	const { devtools } = setup;
	// The inspector would hold on to every console line.
	await devtools.send( 'Runtime.discardConsoleEntries' );
	await devtools.send( 'HeapProfiler.collectGarbage' );
	await devtools.send( 'HeapProfiler.collectGarbage' );
	const { usedSize } = await devtools.send( 'Runtime.getHeapUsage' );
	return { MB: usedSize / 1e6, objects: await countObjects( devtools ) };
}

async function follow( setup, part ) {
	const early = await measureAfter( 50, setup, part );
	return { early, late: await measureAfter( 450, setup, part ) };
}

export const growth = ( browser ) =>
	withSetups( browser, [ 'stock', 'preset' ], { types: 1, instances: 3 }, async ( setups ) => {
		// Nothing is timed here, so the two may share the machine.
		const [ stock, ours ] = await Promise.all( [
			follow( setups.stock, 'component' ),
			follow( setups.preset, 'registration' ),
		] );
		const lateToEarly = ( what, { early, late }, unit ) =>
			compare( what, [ late[ unit ] ], [ early[ unit ] ], { unit } );
		const added = ( { early, late } ) => [ late.MB - early.MB ];
		return [
			lateToEarly( 'Size after 500 updates, against after 50', ours, 'MB' ),
			compare( "That growth, against stock Fast Refresh's", added( ours ), added( stock ), {
				unit: 'MB',
			} ),
			lateToEarly( 'Objects and functions alive, 500 against 50', ours, 'objects' ),
			lateToEarly( 'The same under stock Fast Refresh', stock, 'objects' ),
		];
	} );
