import { wholeProjectScenarios } from './index.mjs';
import { start } from './setups.mjs';

wholeProjectScenarios( start );
