// What a change to the built `block.json` files means for an open editor.
import path from 'node:path';
import type { Reload } from '../../../runtime/shared/protocol';
import { listOf } from '../blocks/block-json';
import type { Output } from './follow';

const EDITOR_FIELDS = [ 'editorScript', 'script', 'editorStyle', 'style' ];

const isBlockJson = ( file: string ) => path.posix.basename( file ) === 'block.json';

function metadataOf( file: string, output: Output ): Record< string, unknown > {
	try {
		return JSON.parse( String( output.get( file )?.content ) ) ?? {};
	} catch {
		return {};
	}
}

/** The built file that a `file:` value of this `block.json` names. */
const target = ( blockJson: string, value: unknown ) =>
	typeof value === 'string' && value.startsWith( 'file:' )
		? path.posix.join( path.posix.dirname( blockJson ), value.slice( 'file:'.length ) )
		: undefined;

/** The block whose `block.json` or `render` file this is, if there is only one. */
export function blockRenderedBy( file: string, output: Output ): string | undefined {
	const blocks = ( isBlockJson( file ) ? [ file ] : [ ...output.keys() ].filter( isBlockJson ) )
		.map( ( blockJson ) => ( { blockJson, metadata: metadataOf( blockJson, output ) } ) )
		.filter( ( { blockJson, metadata } ) =>
			[ blockJson, target( blockJson, metadata.render ) ].includes( file )
		);
	return blocks.length === 1 ? String( blocks[ 0 ].metadata.name ) : undefined;
}

/** The handles and the existing files that WordPress loads into the editor for a block. */
function editorAssets( blockJson: string, output: Output ): string {
	const metadata = metadataOf( blockJson, output );
	return EDITOR_FIELDS.flatMap( ( field ) => listOf( metadata[ field ] ) )
		.filter( ( value ) => {
			const file = target( blockJson, value );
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
