import { lostWork } from './lost-work.mjs';
import { BUNDLERS, useTheme } from './project.mjs';
import { staleness } from './staleness.mjs';
import { randomWalk } from './walk.mjs';

const world = useTheme( BUNDLERS.vite );
staleness( world );
lostWork( world );
randomWalk( world, BUNDLERS.vite );
