import { blockScenarios, FEW } from '../blocks/index.mjs';
import { WEBPACK_CONFIG } from '../webpack/projects.mjs';

blockScenarios( { files: () => ( { 'webpack.config.js': WEBPACK_CONFIG } ) }, { only: FEW } );
