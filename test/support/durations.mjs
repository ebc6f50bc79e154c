// A reporter for vitest that ends a run of several files with how long each took.
import path from 'node:path';
import { tools } from './folders.mjs';

function secondsOf( testModule ) {
	const { prepareDuration, collectDuration, duration } = testModule.diagnostic();
	return ( prepareDuration + collectDuration + duration ) / 1000;
}

export const durationsReporter = {
	onTestRunEnd( testModules ) {
		if ( testModules.length < 2 ) {
			return;
		}
		const rows = testModules
			.map( ( it ) => [ secondsOf( it ), path.relative( tools, it.moduleId ) ] )
			.sort( ( [ a ], [ b ] ) => b - a )
			.map( ( [ seconds, file ] ) => `${ seconds.toFixed( 1 ).padStart( 7 ) }  ${ file }` );
		console.log( [ '', 'Seconds  File', ...rows ].join( '\n' ) );
	},
};
