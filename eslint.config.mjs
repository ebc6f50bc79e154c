import { fileURLToPath } from 'node:url';
import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';
import { layersRule } from './scripts/eslint-layers.mjs';

// From the top. docs/architecture.md says what each is for.
const LAYERS = [
	[ 'src/cli' ],
	[ 'src/webpack', 'src/vite' ],
	[ 'src/rspack' ],
	[ 'src/webpack-like' ],
	[ 'src/server', 'src/babel' ],
	[ 'src/project' ],
	[ 'src/wp-scripts', 'src/assets' ],
	[ 'src/embedded' ],
	[ 'src/shared', 'src/apis.json' ],

	[ 'runtime/entries' ],
	[ 'runtime/hosts', 'runtime/check' ],
	[ 'runtime/client' ],
	[ 'runtime/site' ],
	[ 'runtime/connect.ts' ],
	[ 'runtime/tracking' ],
	[ 'runtime/server-state' ],
	[ 'runtime/site-check' ],
	[ 'runtime/update' ],
	[ 'runtime/history' ],
	[ 'runtime/registries' ],
	[ 'runtime/editor' ],
	[ 'runtime/reload' ],
	[ 'runtime/notices', 'runtime/react' ],
	[ 'runtime/verdict' ],
	[ 'runtime/wordpress' ],
	[ 'runtime/shared', 'runtime/host.ts' ],
];

const UNDOCUMENTED = /^(__unstable|__experimental|unstable__|privateApis$|emitter$)/;

const layers = layersRule( fileURLToPath( new URL( '.', import.meta.url ) ), LAYERS );

export default defineConfig(
	globalIgnores( [
		'dist/',
		'**/__fixtures__/',
		'**/.cache/',
		'**/.tmp/',
		'**/build/',
		'src/swc/target/',
	] ),
	js.configs.recommended,
	{ files: [ '**/*.{ts,tsx,mts,cts}' ], extends: [ typescript.configs.recommended ] },
	{
		files: [ '{src,runtime}/**/*.{ts,mts}' ],
		plugins: { local: { rules: { layers } } },
		rules: { 'local/layers': 'error' },
	},
	{
		files: [ 'src/**/*.ts' ],
		ignores: [ 'src/wp-scripts/command-line.ts' ],
		rules: {
			'no-restricted-properties': [
				'error',
				{ object: 'process', property: 'argv', message: 'Use the flags of the Project.' },
			],
		},
	},
	{
		files: [ 'runtime/**/*.{ts,mts}' ],
		ignores: [ 'runtime/wordpress/**' ],
		rules: {
			'no-restricted-syntax': [
				'error',
				{
					selector: `Identifier[name=${ UNDOCUMENTED }], Literal[value=${ UNDOCUMENTED }]`,
					message: 'What WordPress does not document belongs in runtime/wordpress.',
				},
			],
		},
	},
	{
		files: [ '**/*.{js,jsx,mjs,cjs}' ],
		languageOptions: {
			// Browser tests hold functions that run in the page.
			globals: { ...globals.node, ...globals.browser, wp: 'readonly' },
			parserOptions: { ecmaFeatures: { jsx: true } },
		},
	}
);
