// Whether the speed of `start` holds for configs that are unlike wp-scripts' own.
import { bump } from '../browser/webpack/projects.mjs';
import { largeBundle } from './large-bundle.mjs';
import { compare, interleave } from './measure.mjs';
import { SETUPS, withSetups } from './projects.mjs';
import { editOn, timeStockRebuild } from './start.mjs';

const DEVTOOLS = [
	'inline-source-map',
	'cheap-module-source-map',
	'hidden-source-map',
	'eval-source-map',
	false,
];

export async function grownConfig( browser ) {
	const shape = await largeBundle( { isGrown: true } );
	const project = shape.create();
	const stock = { server: await SETUPS.stock.startDevServer( project ) };
	const save = () => bump( project, shape.edited.component, 'component-' );
	return withSetups( browser, [ 'start' ], shape, async ( setups ) => {
		const { ours, peer } = await interleave(
			{ ours: editOn( setups, 'component' ), peer: () => timeStockRebuild( stock, save ) },
			{ rounds: 11, warmUp: 2 }
		);
		return [ compare( "start, against stock's rebuild", ours, peer, { target: 0.1 } ) ];
	} ).finally( project.remove );
}

export async function devtools( browser ) {
	const rows = [];
	await withSetups( browser, [ 'start' ], await largeBundle(), async ( usual ) => {
		for ( const devtool of DEVTOOLS ) {
			const shape = await largeBundle( { devtool } );
			const { ours, peer } = await withSetups( browser, [ 'start' ], shape, ( setups ) =>
				interleave(
					{ ours: editOn( setups, 'component' ), peer: editOn( usual, 'component' ) },
					{ rounds: 11, warmUp: 3 }
				)
			);
			rows.push( compare( `\`${ devtool }\``, ours, peer, { target: 1.3 } ) );
		}
	} );
	return rows;
}
