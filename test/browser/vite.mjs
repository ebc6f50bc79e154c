import { toolCommand } from '../support/index.mjs';

export const viteConfig = ( settings = {} ) => `import blockRefresh from 'wp-block-refresh/vite';

export default { ...${ JSON.stringify( settings ) }, plugins: [ blockRefresh() ] };
`;

export const buildWithVite = ( project ) => project.run( toolCommand( 'vite', 'build' ) );

export const startVite = ( project, port, env ) =>
	project.startDevServer( {
		command: ( free ) => toolCommand( 'vite', '--port', String( free ) ),
		ready: /ready in/,
		port,
		env,
	} );
