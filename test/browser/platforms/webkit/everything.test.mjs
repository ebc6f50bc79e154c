// The lists that CI leaves out, under `start`.
import { beforeEach, describe } from 'vitest';

/** By a part of its full name, why a test cannot run here. */
const LEFT_OUT = {
	'changed-template:': 'The adapter cannot follow a link into a second tab.',
	'the report follows content': 'The adapter cannot follow a link into a second tab.',
	'the classic editor': 'WebDriver stops answering there, even with none of our code.',
	'oldest WordPress > the site editor': 'It ends the session, even with none of our code.',
};

process.env.TEST_BROWSER = 'webkit';
beforeEach( ( { task, skip } ) => {
	const name = `${ task.suite.name } > ${ task.name }`;
	const part = Object.keys( LEFT_OUT ).find( ( it ) => name.includes( it ) );
	skip( !! part, LEFT_OUT[ part ] );
} );

describe.runIf( process.env.EVERYTHING )( 'in WebKit', () => {
	describe( 'a theme', () => import( '../../theme/start.test.mjs' ) );
	describe( 'a whole project', () => import( '../../whole-project/start.test.mjs' ) );
	describe( 'safety', () => import( '../../safety/start.test.mjs' ) );
	describe( 'stored blocks', () => import( '../../site-check/site-check.test.mjs' ) );
} );
