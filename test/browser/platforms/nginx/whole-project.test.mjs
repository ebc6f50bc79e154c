import { describe } from 'vitest';
import { useNginx } from '../../../support/nginx/index.mjs';
import { wholeProjectScenarios } from '../../whole-project/index.mjs';
import { start } from '../../whole-project/setups.mjs';

describe.runIf( process.env.EVERYTHING )( 'on a sub-site', () => {
	useNginx();
	wholeProjectScenarios( start );
} );
