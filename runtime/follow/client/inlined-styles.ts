// WordPress prints small block styles into the page, and hands `add_editor_style()` files to the
// editor as text. Neither has a link to swap, so both are found by the comment that ends the file.
import { rebaseUrls } from '../../../src/shared/css-urls';
import { request } from '../../shared/leaving';
import { allDocuments } from '../../shared/frames';

interface EditorStyle {
	css?: string;
}

interface Data {
	select( store: string ): { getEditorSettings(): { styles?: EditorStyle[] } } | undefined;
	dispatch( store: string ): { updateEditorSettings( settings: object ): void };
	subscribe( listener: () => void, store: string ): void;
}

const EDITOR_STORE = 'core/editor';
const newestUrlByMarker = new Map< string, URL >();
const editorCssByMarker = new Map< string, string >();

const data = () => ( window as { wp?: { data?: Data } } ).wp?.data;
const editorStyles = () => data()?.select( EDITOR_STORE )?.getEditorSettings().styles ?? [];

const elementsWith = ( marker: string ) =>
	allDocuments()
		.flatMap( ( each ) => [ ...each.querySelectorAll( 'style[id$="-inline-css"]' ) ] )
		.filter( ( element ) => element.textContent.includes( marker ) );

const isInEditorStyles = ( marker: string ) =>
	editorStyles().some( ( { css } ) => css?.includes( marker ) );

export const hasInlinedStyles = ( marker: string ): boolean =>
	elementsWith( marker ).length > 0 || isInEditorStyles( marker );

/** Replaces each inlined copy of the file that ends with `marker` by what is now at `url`. */
export async function swapInlinedStyles( url: URL, marker: string ): Promise< void > {
	if ( ! hasInlinedStyles( marker ) ) {
		return;
	}

	newestUrlByMarker.set( marker, url );
	const built = await ( await request( url ) ).text();
	const css = rebaseUrls( built, ( file ) => new URL( '.', url ).href + file );
	if ( newestUrlByMarker.get( marker ) !== url || ! css.includes( marker ) ) {
		return;
	}

	for ( const element of elementsWith( marker ) ) {
		// What follows the file was added by `wp_add_inline_style()`.
		const text = element.textContent;
		element.textContent = css + text.slice( text.indexOf( marker ) + marker.length );
	}
	if ( isInEditorStyles( marker ) ) {
		if ( editorCssByMarker.size === 0 ) {
			// The editor writes its initial settings back whenever it recomputes them, so keep
			// applying the new text.
			data()?.subscribe( updateEditorStyles, EDITOR_STORE );
		}
		editorCssByMarker.set( marker, css );
		checkedStyles = undefined;
		updateEditorStyles();
	}
}

let checkedStyles: EditorStyle[] | undefined;

function updateEditorStyles() {
	const styles = editorStyles();
	if ( styles === checkedStyles ) {
		return;
	}
	checkedStyles = styles;

	const updated = styles.map( ( style ) => {
		for ( const [ marker, css ] of editorCssByMarker ) {
			if ( style.css !== css && style.css?.includes( marker ) ) {
				return { ...style, css };
			}
		}
		return style;
	} );
	if ( updated.some( ( style, index ) => style !== styles[ index ] ) ) {
		data()?.dispatch( EDITOR_STORE ).updateEditorSettings( { styles: updated } );
	}
}
