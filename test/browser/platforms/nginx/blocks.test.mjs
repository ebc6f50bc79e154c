import { useNginx } from '../../../support/nginx/index.mjs';
import { blockScenarios } from '../../blocks/index.mjs';
import { start } from '../../blocks/start.mjs';

useNginx();
blockScenarios( start, { only: process.env.EVERYTHING ? undefined : [ 'edit' ] } );
