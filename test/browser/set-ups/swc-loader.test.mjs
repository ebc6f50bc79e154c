import { blockScenarios, FEW } from '../blocks/index.mjs';
import { swcLoader } from '../blocks/swc.mjs';

blockScenarios( swcLoader, { only: FEW } );
