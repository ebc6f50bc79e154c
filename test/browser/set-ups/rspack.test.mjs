import { blockScenarios } from '../blocks/index.mjs';
import { rspack } from '../blocks/swc.mjs';

blockScenarios( rspack, { core: true } );
