import { lostWork, lostWorkOnOtherScreens } from './lost-work.mjs';
import { BUNDLERS, useTheme } from './project.mjs';
import { staleness } from './staleness.mjs';
import { randomWalk } from './walk.mjs';

const world = useTheme( BUNDLERS.webpack );
staleness( world );
lostWork( world );
lostWorkOnOtherScreens( world );
randomWalk( world, BUNDLERS.webpack );
