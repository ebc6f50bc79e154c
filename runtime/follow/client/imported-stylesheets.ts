// A plain stylesheet may bring in others with `@import`. Those have no link to swap, and the browser
// takes them from its cache even when the one that imports them is loaded again.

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

export function swapImports(
	page: Document,
	findNewer: ( address: string ) => string | undefined
): void {
	for ( const rule of importsIn( page ) ) {
		const { parentStyleSheet: sheet, cssText } = rule;
		const url = urlOf( rule, page );
		const newer = url && findNewer( url.href );
		if ( sheet && newer ) {
			const index = [ ...sheet.cssRules ].indexOf( rule );
			const address = `url(${ JSON.stringify( newer ) })`;
			sheet.insertRule(
				cssText.replace( /url\("(\\.|[^"\\])*"\)/, () => address ),
				index
			);
			sheet.deleteRule( index + 1 );
		}
	}
}
