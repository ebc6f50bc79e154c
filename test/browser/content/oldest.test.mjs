import { contentScenarios } from './scenarios.mjs';

contentScenarios( 'oldest', process.env.EVERYTHING ? [ 'post', 'site', 'widgets' ] : [ 'post' ] );
