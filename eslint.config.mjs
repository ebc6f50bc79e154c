import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

export default defineConfig(
	globalIgnores( [
		'dist/',
		'__fixtures__/',
		'**/.cache/',
		'**/.tmp/',
		'**/build/',
		'src/swc/target/',
	] ),
	js.configs.recommended,
	{ files: [ '**/*.{ts,tsx,mts,cts}' ], extends: [ typescript.configs.recommended ] },
	{
		files: [ '**/*.{js,jsx,mjs,cjs}' ],
		languageOptions: {
			// Browser tests hold functions that run in the page.
			globals: { ...globals.node, ...globals.browser, wp: 'readonly' },
			parserOptions: { ecmaFeatures: { jsx: true } },
		},
	}
);
