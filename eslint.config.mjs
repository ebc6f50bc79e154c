import { fileURLToPath } from 'node:url';
import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';
import { layersRule } from './scripts/eslint-layers.mjs';

// From the top. contributing/architecture.md says what each is for.
const LAYERS = [
	[ 'src/cli' ],
	[ 'src/bundlers' ],
	[ 'src/server', 'src/transform' ],
	[ 'src/project' ],
	[ 'src/shared' ],

	[ 'runtime/entries' ],
	[ 'runtime/hosts' ],
	[ 'runtime/follow' ],
	[ 'runtime/swap' ],
	[ 'runtime/developer' ],
	[ 'runtime/content' ],
	[ 'runtime/platform' ],
	[ 'runtime/shared' ],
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
		'src/transform/swc/target/',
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
		ignores: [ 'src/project/wp-scripts/command-line.ts' ],
		rules: {
			'no-restricted-properties': [
				'error',
				{ object: 'process', property: 'argv', message: 'Use the flags of the Project.' },
			],
		},
	},
	{
		files: [ 'runtime/**/*.{ts,mts}' ],
		ignores: [ 'runtime/platform/wordpress/**' ],
		rules: {
			'no-restricted-syntax': [
				'error',
				{
					selector: `Identifier[name=${ UNDOCUMENTED }], Literal[value=${ UNDOCUMENTED }]`,
					message:
						'What WordPress does not document belongs in runtime/platform/wordpress.',
				},
			],
		},
	},
	{
		files: [ 'runtime/**/*.{ts,mts}' ],
		rules: {
			'no-restricted-globals': [
				'error',
				{ name: 'fetch', message: 'Use request() of runtime/shared/leaving.ts.' },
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
