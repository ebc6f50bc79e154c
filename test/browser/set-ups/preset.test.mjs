import { blockScenarios } from '../blocks/index.mjs';
import { preset } from '../blocks/preset.mjs';

blockScenarios( preset, { core: true } );
