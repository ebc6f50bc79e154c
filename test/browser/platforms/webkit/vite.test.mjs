import { blockScenarios, FEW } from '../../blocks/index.mjs';
import { vite } from '../../blocks/vite.mjs';

process.env.TEST_BROWSER = 'webkit';
// WebKit runs several of these entries in one go.
const only = process.env.EVERYTHING ? [ ...FEW, 'crash' ] : [ 'save', 'filter', 'crash' ];
blockScenarios( { ...vite, hidesErrors: true }, { only } );
