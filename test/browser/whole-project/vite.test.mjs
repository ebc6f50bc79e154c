import { wholeProjectScenarios } from './index.mjs';
import { vite } from './setups.mjs';

wholeProjectScenarios( vite, { core: true } );
