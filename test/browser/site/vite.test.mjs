import { BUNDLERS } from '../safety/project.mjs';
import { siteScenarios } from './index.mjs';

siteScenarios( BUNDLERS.vite, { only: [ 'islands', 'classic' ] } );
