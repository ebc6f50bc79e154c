// A loader that has Rspack take a file with no import or export for what webpack takes it for: a
// module if it awaits, and strict if any of its directives says so. Lines keep their numbers.
import type * as Parser from '@babel/parser';
import type { LoaderDefinitionFunction } from 'webpack';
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

/** Rspack looks only at the first directive. */
function withStrictFirst( source: string ): string {
	const start = findStrictDirectives( source );
	return start === undefined || source.startsWith( 'use strict', start + 1 )
		? source
		: `${ source.slice( 0, start ) }'use strict';${ source.slice( start ) }`;
}

const loader: LoaderDefinitionFunction = function ( source, map, meta ) {
	const isModule = isScriptThatAwaits( source, this.resourcePath );
	this.callback(
		null,
		isModule ? `${ source }\nexport {};` : withStrictFirst( source ),
		map,
		meta
	);
};

export = loader;
