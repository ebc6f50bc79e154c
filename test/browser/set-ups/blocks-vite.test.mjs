import { blockScenarios } from '../blocks/index.mjs';
import { vite } from '../blocks/vite.mjs';

blockScenarios( vite, { core: true } );
