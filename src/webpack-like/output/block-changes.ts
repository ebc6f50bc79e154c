// What a change to the built `block.json` files means for an open editor.
import type { Reload } from '../../../runtime/shared/protocol';
import { fileNamedBy, isBlockJson, listOf, parseMetadata } from '../../shared/block-json';

export interface OutputFile {
	/** Kept only for the kinds of file that are compared. */
	content?: Buffer;
	/** For a copied file, its source, from the project's root. */
	source?: string;
	/** Whether that source is also a module, so that hot updates carry it. */
	isImported?: boolean;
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

/** Each block that only a page load can bring up to date. */
export function blockChanges( before: Output, after: Output, changed: string[] ): Reload[] {
	const hasSameFiles =
		before.size === after.size && [ ...after.keys() ].every( ( file ) => before.has( file ) );
	const candidates = hasSameFiles ? changed : new Set( [ ...before.keys(), ...after.keys() ] );

	return [ ...candidates ].filter( isBlockJson ).flatMap( ( file ): Reload[] => {
		const cause = whyReload( file, before, after );
		const { source = file } = after.get( file ) ?? before.get( file ) ?? {};
		return cause ? [ { type: 'reload', where: 'editor', file: source, cause } ] : [];
	} );
}

function whyReload( file: string, before: Output, after: Output ): string | undefined {
	const [ old, now ] = [ before.get( file ), after.get( file ) ];
	const hasOtherAssets = editorAssets( file, before ) !== editorAssets( file, after );
	const { isImported } = now ?? old ?? {};

	if ( ! old || ! now ) {
		// One that a bundle imports, as through `require.context`, comes and goes with a hot update.
		return hasOtherAssets || ! isImported ? `was ${ now ? 'added' : 'removed' }` : undefined;
	}
	if ( hasOtherAssets ) {
		return 'now gives the editor other scripts or styles';
	}
	if ( ! isImported && withoutFrontEnd( file, before ) !== withoutFrontEnd( file, after ) ) {
		return 'changed, and no script imports it';
	}
	return undefined;
}

const withoutFrontEnd = ( file: string, output: Output ) =>
	JSON.stringify(
		Object.entries( metadataOf( file, output ) ).filter(
			( [ key ] ) => ! /^(view|render$)/.test( key )
		)
	);
