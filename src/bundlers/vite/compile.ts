import type * as Babel from '@babel/core';
import blockRefresh from '../../transform/babel';
import { namesTrackedApi } from '../../transform/babel/may-register';
import { NOT_OURS, SCRIPT } from './ids';
import { isHot, loadVite, type Vite } from './vite';

const filter = { id: { include: SCRIPT, exclude: NOT_OURS } };

const languageOf = ( id: string ) => {
	if ( id.endsWith( '.tsx' ) ) {
		return 'tsx';
	}
	// WordPress projects keep JSX in .js files.
	return id.endsWith( 'ts' ) ? 'ts' : 'jsx';
};

const PARSER_PLUGINS = {
	jsx: [ 'jsx' ],
	ts: [ 'typescript' ],
	tsx: [ 'typescript', 'jsx' ],
} as const;

async function loadBabel(): Promise< typeof Babel > {
	try {
		return await import( '@babel/core' );
	} catch ( cause ) {
		throw new Error(
			'wp-block-refresh/vite needs Babel in development. Run: npm install --save-dev @babel/core',
			{ cause }
		);
	}
}

/** Runs the Babel plugin, on the few files that can hold a tracked call. */
export function trackCalls(): Vite.Plugin {
	let babel: typeof Babel;
	return {
		name: 'wp-block-refresh:track-calls',
		enforce: 'pre',
		async configResolved() {
			babel = await loadBabel();
		},
		transform: {
			filter,
			handler( code, id ) {
				if ( ! namesTrackedApi( code ) && ! code.includes( '@block-refresh' ) ) {
					return undefined;
				}
				const result = babel.transformSync( code, {
					filename: id,
					root: this.environment.config.root,
					babelrc: false,
					configFile: false,
					browserslistConfigFile: false,
					envName: 'development',
					caller: { name: 'wp-block-refresh/vite' },
					sourceMaps: true,
					highlightCode: false,
					parserOpts: {
						plugins: [ ...PARSER_PLUGINS[ languageOf( id ) ], 'decorators-legacy' ],
					},
					plugins: [ blockRefresh as Babel.PluginItem ],
				} )!;
				return { code: result.code!, map: result.map };
			},
		},
	};
}

/** Compiles JSX for WordPress's React, which has no development JSX runtime. */
export const compileJsx = (): Vite.Plugin => ( {
	name: 'wp-block-refresh:jsx',
	enforce: 'pre',
	transform: {
		filter,
		async handler( source, id ) {
			const config = this.environment.getTopLevelConfig();
			const options = config.oxc || {};
			const { code, map } = await (
				await loadVite()
			).transformWithOxc( source, id, {
				typescript: options.typescript,
				decorator: options.decorator,
				lang: languageOf( id ),
				jsx: {
					...( typeof options.jsx === 'object' && options.jsx ),
					development: false,
					refresh: isHot( config ),
				},
			} );
			return { code, map, moduleType: 'js' };
		},
	},
} );
