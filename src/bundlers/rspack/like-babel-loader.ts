// A loader that runs before SWC, and sees to it that SWC's result means what babel-loader's would.
// It leaves most files alone, rewrites a few strings in some, and has the project's Babel compile
// the rest. SWC then finds plain JavaScript, to which it only adds Fast Refresh and our transform.
import fs from 'node:fs';
import path from 'node:path';
import type * as Babel from '@babel/core';
import type { LoaderDefinitionFunction } from 'webpack';
import { debug } from '../../shared/debug';
import { whenWritten } from '../../shared/half-saved';
import { load, resolveFrom } from '../../shared/packages';
import type { JsxModule } from '../../project/wp-scripts';
import { JSX_PRAGMA, rewriteForSwc, type Parse } from './swc-differences';

interface Options {
	/** The main file of the project's `@babel/core`. */
	babel: string;
	/** The options that babel-loader would have given to Babel. */
	babelOptions: Babel.TransformOptions;
	jsxModule: JsxModule;
}

type Parser = { parse( source: string, options: object ): ReturnType< Parse > };

/** By the Babel that they belong to. Finding one takes longer than parsing a file. */
const parsers = new Map< string, Parser >();

function parserOf( babel: string ): Parser {
	const parser =
		parsers.get( babel ) ??
		load< Parser >( resolveFrom( path.dirname( babel ), '@babel/parser' )! );
	parsers.set( babel, parser );
	return parser;
}

async function compile( source: string, options: Babel.TransformOptions, babelFile: string ) {
	const babel = load< typeof Babel >( babelFile );
	const config = await babel.loadPartialConfigAsync( {
		...options,
		// SWC would act on a pragma again, though no JSX is left.
		shouldPrintComment: ( comment ) => ! JSX_PRAGMA.test( comment ),
	} );
	const plugins = ( config?.options.plugins as Babel.ConfigItem[] | undefined )?.filter(
		( { file } ) => ! /react-refresh[\\/]babel/.test( file?.request ?? '' )
	);
	return babel.transformAsync( source, { ...( config?.options ?? options ), plugins } );
}

const prepare: LoaderDefinitionFunction< Options > = function ( source, map, meta ) {
	const { babel, babelOptions, jsxModule } = this.getOptions();
	const parse: Parse = ( text, plugins ) =>
		parserOf( babel ).parse( text, { sourceType: 'module', attachComment: false, plugins } );
	const rewritten = rewriteForSwc( source, this.resourcePath, jsxModule, parse );
	if ( rewritten !== undefined ) {
		this.callback( null, rewritten, map, meta );
		return;
	}

	debug( 'config', `Babel compiles ${ this.resourcePath }, which SWC might read differently` );
	const done = this.async();
	const options = {
		...babelOptions,
		filename: this.resourcePath,
		sourceFileName: this.resourcePath,
		sourceMaps: !! this.sourceMap,
		inputSourceMap: ( map || undefined ) as Babel.TransformOptions[ 'inputSourceMap' ],
	};
	compile( source, options, babel ).then(
		( result ) => done( null, result?.code ?? source, result?.map ?? undefined, meta ),
		done
	);
};

const loader: LoaderDefinitionFunction< Options > = function ( source, map, meta ) {
	if ( source || this.loaderIndex < this.loaders.length - 1 ) {
		return prepare.call( this, source, map, meta );
	}
	// Rspack may have read the file just as an editor emptied it, in a save that began during the build.
	const done = this.async();
	whenWritten( [ this.resourcePath ] )
		.then( () => prepare.call( this, fs.readFileSync( this.resourcePath, 'utf8' ), map, meta ) )
		.catch( done );
};

export = loader;
