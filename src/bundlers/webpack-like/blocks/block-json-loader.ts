// Has a block's editor script import the `block.json` beside it. Edits to that file then reach the
// runtime as hot updates, although the script may rely wholly on the server's copy.
import fs from 'node:fs';
import path from 'node:path';
import type { LoaderDefinitionFunction } from 'webpack';
import { fileNamedBy, listOf, parseMetadata } from '../../../shared/block-json';
import { withSlashes } from '../../../shared/paths';

const withoutExtension = ( file: string ) => file.replace( /\.\w+$/, '' );

function isEditorScript( script: string ): boolean {
	const blockJson = withSlashes( path.join( path.dirname( script ), 'block.json' ) );
	return (
		fs.existsSync( blockJson ) &&
		listOf( parseMetadata( fs.readFileSync( blockJson ) ).editorScript )
			.map( ( value ) => withoutExtension( fileNamedBy( blockJson, value ) ?? '' ) )
			.includes( withoutExtension( withSlashes( script ) ) )
	);
}

const loader: LoaderDefinitionFunction = function ( source, map, meta ) {
	// webpack would drop an import that nothing uses.
	const statement =
		this._module?.type === 'javascript/esm'
			? "import __blockJson from './block.json'; void __blockJson;"
			: "require( './block.json' );";
	const isMissing =
		! /['"]\.\/block\.json['"]/.test( source ) && isEditorScript( this.resourcePath );
	this.callback( null, isMissing ? `${ source }\n;${ statement }` : source, map, meta );
};

export = loader;
