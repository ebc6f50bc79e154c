// What a change to the built `block.json` files means for an open editor.
import type { ServerChange } from '../../../../runtime/shared/protocol';
import { fileNamedBy, isBlockJson, listOf, parseMetadata } from '../../../shared/block-json';

export interface OutputFile {
	/** Kept only for the kinds of file that are compared. */
	content?: Buffer;
	/** For a copied file, its source, from the project's root. */
	source?: string;
}

/** By path from the build folder. */
export type Output = Map< string, OutputFile >;

const EDITOR_FIELDS = [ 'editorScript', 'script', 'editorStyle', 'style' ];

const metadataOf = ( file: string, output: Output ) => parseMetadata( output.get( file )?.content );

/** The block whose `block.json` or `render` file this is, if there is only one. */
export function blockRenderedBy( file: string, output: Output ): string | undefined {
	const blocks = ( isBlockJson( file ) ? [ file ] : [ ...output.keys() ].filter( isBlockJson ) )
		.map( ( blockJson ) => ( { blockJson, metadata: metadataOf( blockJson, output ) } ) )
		.filter( ( { blockJson, metadata } ) =>
			[ blockJson, fileNamedBy( blockJson, metadata.render ) ].includes( file )
		);
	return blocks.length === 1 ? String( blocks[ 0 ].metadata.name ) : undefined;
}

/** The handles and the existing files that WordPress loads into the editor for a block. */
function editorAssets( blockJson: string, output: Output ): string {
	const metadata = metadataOf( blockJson, output );
	return EDITOR_FIELDS.flatMap( ( field ) => listOf( metadata[ field ] ) )
		.filter( ( value ) => {
			const file = fileNamedBy( blockJson, value );
			return ! file || ( output.has( file ) && ! file.startsWith( 'block-refresh' ) );
		} )
		.join();
}

/**
 * Each block that WordPress would load otherwise although its `block.json` was not written: it is
 * gone, or a file that it names has come or gone.
 */
export function blockChanges( before: Output, after: Output, changed: string[] ): ServerChange[] {
	if (
		before.size === after.size &&
		[ ...after.keys() ].every( ( file ) => before.has( file ) )
	) {
		return [];
	}
	return [ ...before.keys() ]
		.filter( ( file ) => isBlockJson( file ) && ! changed.includes( file ) )
		.filter(
			( file ) =>
				! after.has( file ) || editorAssets( file, before ) !== editorAssets( file, after )
		)
		.map( ( file ) => ( { type: 'server', file: before.get( file )!.source ?? file } ) );
}
