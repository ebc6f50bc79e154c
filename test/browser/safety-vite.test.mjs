import { lostWork } from './safety/lost-work.mjs';
import { BUNDLERS, useTheme } from './safety/project.mjs';
import { staleness } from './safety/staleness.mjs';
import { randomWalk } from './safety/walk.mjs';

const world = useTheme( BUNDLERS.vite );
staleness( world );
lostWork( world );
randomWalk( world, BUNDLERS.vite );
