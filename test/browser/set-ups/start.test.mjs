import { blockScenarios } from '../blocks/index.mjs';
import { start } from '../blocks/start.mjs';

blockScenarios( start );
