import { blockScenarios } from '../blocks/index.mjs';
import { WEBPACK_CONFIG } from '../webpack/projects.mjs';

blockScenarios( { files: () => ( { 'webpack.config.js': WEBPACK_CONFIG } ) }, { core: true } );
