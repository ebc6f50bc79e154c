import { lostWork, lostWorkOnOtherScreens } from './safety/lost-work.mjs';
import { BUNDLERS, useTheme } from './safety/project.mjs';
import { staleness } from './safety/staleness.mjs';
import { randomWalk } from './safety/walk.mjs';

const world = useTheme( BUNDLERS.webpack );
staleness( world );
lostWork( world );
lostWorkOnOtherScreens( world );
randomWalk( world, BUNDLERS.webpack );
