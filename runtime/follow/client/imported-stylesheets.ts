// A plain stylesheet may bring in others with `@import`. Those have no link to swap, and the browser
// takes them from its cache even when the one that imports them is loaded again.
import { allDocuments, onFrameLoad } from '../../shared/frames';

const newestUrlByPath = new Map< string, string >();

function importsOf( sheet: CSSStyleSheet | null ): CSSImportRule[] {
	const imports: CSSImportRule[] = [];
	try {
		for ( const rule of sheet?.cssRules ?? [] ) {
			// Each frame has classes of its own, so `instanceof` cannot tell.
			if ( 'styleSheet' in rule ) {
				imports.push( rule as CSSImportRule );
			} else if ( ! ( 'nameList' in rule ) ) {
				// Only `@layer` statements may stand before an import.
				break;
			}
		}
	} catch {
		// It is another origin's.
	}
	return imports.flatMap( ( rule ) => [ rule, ...importsOf( rule.styleSheet ) ] );
}

const importsIn = ( page: Document ) => [ ...page.styleSheets ].flatMap( importsOf );

function urlOf( { href, parentStyleSheet }: CSSImportRule, page: Document ): URL | undefined {
	const base = parentStyleSheet?.href ?? page.baseURI;
	return URL.canParse( href, base ) ? new URL( href, base ) : undefined;
}

export const importedStylesheets = ( page: Document ): string[] =>
	importsIn( page ).flatMap( ( rule ) => urlOf( rule, page )?.href ?? [] );

/** Points every import of this file at its new version, in every frame, present and future. */
export function swapImportedStylesheet( url: URL ): void {
	if ( ! newestUrlByPath.size ) {
		onFrameLoad( swapStaleImports );
	}
	newestUrlByPath.set( url.pathname, url.href );
	swapStaleImports();
}

function swapStaleImports(): void {
	for ( const page of allDocuments() ) {
		// A stylesheet that is swapped later brings the old address back.
		page.addEventListener( 'load', afterLoad, { capture: true } );
		for ( const rule of importsIn( page ) ) {
			const { parentStyleSheet: sheet, cssText } = rule;
			const url = urlOf( rule, page );
			const newest = url && newestUrlByPath.get( url.pathname );
			if ( sheet && newest && newest !== url.href ) {
				const index = [ ...sheet.cssRules ].indexOf( rule );
				const address = `url(${ JSON.stringify( newest ) })`;
				sheet.insertRule(
					cssText.replace( /url\("(\\.|[^"\\])*"\)/, () => address ),
					index
				);
				sheet.deleteRule( index + 1 );
			}
		}
	}
}

function afterLoad( { target }: Event ): void {
	if ( [ 'LINK', 'STYLE' ].includes( ( target as Node ).nodeName ) ) {
		swapStaleImports();
	}
}
