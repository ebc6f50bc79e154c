import { blockScenarios } from '../blocks/index.mjs';
import { swcLoader } from '../blocks/swc.mjs';

blockScenarios( swcLoader, { core: true } );
