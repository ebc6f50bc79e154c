import { createRequire } from 'node:module';
import babel from '@babel/core';
import { pluginTester } from 'babel-plugin-tester';
import { BABEL_PLUGIN } from './compilers.mjs';
import { babelOptions, transformed } from './fixtures.mjs';

pluginTester( {
	title: 'the Babel plugin on the fixtures',
	babel,
	plugin: createRequire( import.meta.url )( BABEL_PLUGIN ),
	formatResult: ( code ) => code,
	tests: transformed.map( ( { name, filename, code, output } ) => ( {
		title: name,
		code,
		output,
		babelOptions: babelOptions( filename ),
	} ) ),
} );
