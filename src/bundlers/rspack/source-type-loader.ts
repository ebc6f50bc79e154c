// A loader that has Rspack take a file with no import or export for what webpack takes it for: a
// module if it awaits, and strict if any of its directives says so. Lines keep their numbers.
import fs from 'node:fs';
import type * as Parser from '@babel/parser';
import type { LoaderDefinitionFunction } from 'webpack';
import { resolveFromWpScripts } from '../../project/wp-scripts';
import { load } from '../../shared/packages';
import { findStrictDirectives } from '../webpack-like/compile/strict-mode';
import { syntaxOf } from './swc-differences';

/** Parsing takes longer than all that SWC does, so it is kept for files that may be scripts. */
const MODULE_SYNTAX = /^(import\s*[{*'"]|import\s+\w|export\s)/m;

function isScriptThatAwaits( source: string, file: string ): boolean {
	if ( MODULE_SYNTAX.test( source ) || ! /\bawait\b/.test( source ) ) {
		return false;
	}
	try {
		const { program } = load< typeof Parser >( '@babel/parser' ).parse( source, {
			sourceType: 'module',
			plugins: syntaxOf( file ) as Parser.ParserPlugin[],
		} );
		return !! program.extra?.topLevelAwait;
	} catch {
		// The compiler reports the mistake.
		return false;
	}
}

/** An older webpack refuses such a file, as Rspack does. Its options do not tell, but its source does. */
function webpackRefusesAwait( root: string ): boolean {
	const file = resolveFromWpScripts(
		'webpack/lib/dependencies/HarmonyDetectionParserPlugin.js',
		root
	);
	return !! file && fs.readFileSync( file ).includes( 'Top-level-await is only supported in' );
}

/** Rspack looks only at the first directive. */
function withStrictFirst( source: string ): string {
	const start = findStrictDirectives( source );
	return start === undefined || source.startsWith( 'use strict', start + 1 )
		? source
		: `${ source.slice( 0, start ) }'use strict';${ source.slice( start ) }`;
}

const loader: LoaderDefinitionFunction = function ( source, map, meta ) {
	const isModule =
		isScriptThatAwaits( source, this.resourcePath ) &&
		! webpackRefusesAwait( this.rootContext );
	this.callback(
		null,
		isModule ? `${ source }\nexport {};` : withStrictFirst( source ),
		map,
		meta
	);
};

export = loader;
