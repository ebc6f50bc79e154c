import { blockScenarios } from '../../blocks/index.mjs';
import { start } from '../../blocks/start.mjs';

process.env.TEST_BROWSER = 'webkit';
blockScenarios( start, process.env.EVERYTHING ? {} : { only: [ 'save', 'crash' ] } );
