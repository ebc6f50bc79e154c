import { lostWork, lostWorkOnOtherScreens } from './lost-work.mjs';
import { BUNDLERS, RUNS_ALL, useTheme } from './project.mjs';
import { staleness } from './staleness.mjs';
import { randomWalk } from './walk.mjs';

const world = useTheme( BUNDLERS.webpack );
staleness( world );
if ( RUNS_ALL ) {
	lostWork( world );
	lostWorkOnOtherScreens( world );
	randomWalk( world, BUNDLERS.webpack );
}
