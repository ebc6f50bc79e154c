import { lostWork, lostWorkOnOtherScreens } from './lost-work.mjs';
import { BUNDLERS, RUNS_ALL, useTheme } from './project.mjs';
import { staleness } from './staleness.mjs';
import { randomWalk } from './walk.mjs';

const world = useTheme( BUNDLERS.vite );
staleness( world );
lostWork( world );
if ( RUNS_ALL ) {
	lostWorkOnOtherScreens( world );
	randomWalk( world, BUNDLERS.vite );
}
