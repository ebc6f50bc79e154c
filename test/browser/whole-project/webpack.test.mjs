import { wholeProjectScenarios } from './index.mjs';
import { webpack } from './setups.mjs';

wholeProjectScenarios( webpack, { core: true } );
