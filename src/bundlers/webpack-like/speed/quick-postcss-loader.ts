// postcss-loader searches for a config for every stylesheet, by trying to read a dozen files in each
// folder above it. This lists those folders once in a build, and spares it a search that would find nothing.
import fs from 'node:fs';
import path from 'node:path';
import type { LoaderDefinitionFunction } from 'webpack';
import { load, readPackage } from '../../../shared/packages';

interface Options {
	/** The file of the project's postcss-loader. */
	loader: string;
	options: { postcssOptions: object };
}

/** By compilation, and then by folder. */
const answers = new WeakMap< object, Map< string, boolean > >();

function namesConfig( folder: string ): boolean {
	try {
		return fs.readdirSync( folder ).some( ( name ) => name.includes( 'postcss' ) );
	} catch ( error ) {
		// A file may be readable in a folder that cannot be listed.
		return ( error as NodeJS.ErrnoException ).code !== 'ENOENT';
	}
}

function mayHaveConfig( folder: string, known: Map< string, boolean > ): boolean {
	if ( ! known.has( folder ) ) {
		const parent = path.dirname( folder );
		const isHere =
			namesConfig( folder ) ||
			namesConfig( path.join( folder, '.config' ) ) ||
			'postcss' in readPackage( folder );
		known.set( folder, isHere || ( parent !== folder && mayHaveConfig( parent, known ) ) );
	}
	return known.get( folder )!;
}

const quickLoader: LoaderDefinitionFunction< Options > = function ( ...args ) {
	const { loader, options } = this.getOptions();
	const compilation = this._compilation ?? this;
	const known = answers.get( compilation ) ?? new Map();
	answers.set( compilation, known );

	const config = mayHaveConfig( path.dirname( this.resourcePath ), known );
	const getOptions = () => ( {
		...options,
		postcssOptions: { ...options.postcssOptions, config },
	} );
	const context = Object.assign( Object.create( this ), { getOptions } );
	return load< LoaderDefinitionFunction >( loader ).apply( context, args );
};

export = quickLoader;
