import { blockScenarios, FEW } from '../blocks/index.mjs';
import { rspack } from '../blocks/swc.mjs';

blockScenarios( rspack, { only: FEW } );
