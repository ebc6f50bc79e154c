import type { Compiler, sources } from 'webpack';

/**
 * webpack writes an asset again unless its source is the very object that it wrote last time. Each
 * `.asset.php` is a new object with the same content.
 */
export function skipUnchangedWrites( compiler: Compiler ): void {
	let previous = new Map< string, sources.Source >();

	compiler.hooks.thisCompilation.tap( 'BlockRefresh', ( compilation ) => {
		compilation.hooks.processAssets.tap(
			{ name: 'BlockRefresh', stage: Infinity },
			( assets ) => {
				for ( const [ name, source ] of Object.entries( assets ) ) {
					const old = previous.get( name );
					if (
						old &&
						old !== source &&
						old.size() === source.size() &&
						old.buffer().equals( source.buffer() )
					) {
						assets[ name ] = old;
					}
				}
				previous = new Map( Object.entries( assets ) );
			}
		);
	} );
}
