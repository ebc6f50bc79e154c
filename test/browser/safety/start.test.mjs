import { changedWordPress } from './changed-wordpress.mjs';
import { lostWork, lostWorkOnOtherScreens } from './lost-work.mjs';
import { BUNDLERS, useTheme } from './project.mjs';
import { staleness } from './staleness.mjs';
import { untoldWork } from './untold-work.mjs';
import { randomWalk } from './walk.mjs';

const world = useTheme( BUNDLERS.start );
staleness( world );
lostWork( world );
lostWorkOnOtherScreens( world );
untoldWork( world );
changedWordPress( world );
randomWalk( world, BUNDLERS.start );
