import { BUNDLERS } from '../safety/project.mjs';
import { siteScenarios } from './index.mjs';
import { randomEdits } from './random-edits.mjs';

randomEdits( siteScenarios( BUNDLERS.start ) );
