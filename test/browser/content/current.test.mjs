import { contentScenarios } from './scenarios.mjs';

contentScenarios( 'current', [ 'post', 'site', 'widgets' ] );
