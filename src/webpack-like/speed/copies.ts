import path from 'node:path';
import type { Asset, Compiler } from 'webpack';
import { isPlugin, withOptions, type CopyPattern, type ForeignPlugin } from '../target';
import type { PlainEdits } from './plain-edits';

const isFromWpScripts = ( { from, context, info }: CopyPattern ) =>
	( from === '**/block.json' || from === '**/*.php' ) && context !== undefined && ! info;

/** The folders that wp-scripts copies `block.json` and PHP from. */
export function sourceFoldersOf( plugin: unknown, root: string ): string[] {
	const patterns = ( isPlugin( plugin, 'CopyPlugin' ) && plugin.patterns ) || [];
	return patterns
		.filter( isFromWpScripts )
		.map( ( { context = '' } ) => path.resolve( root, context ) );
}

/** After a plain edit, emits the last build's copies in place of searching for them again. */
export function reuseCopies( original: ForeignPlugin, edits: PlainEdits, root: string ) {
	const patterns = ( original.patterns ?? [] ).map( ( pattern ) =>
		isFromWpScripts( pattern ) ? { ...pattern, info: { isReusable: true } } : pattern
	);
	const others = original.patterns?.filter( ( pattern ) => ! isFromWpScripts( pattern ) );

	return ( compiler: Compiler ) => {
		const stage = compiler.webpack.Compilation.PROCESS_ASSETS_STAGE_ADDITIONAL;
		const plugin = withOptions( original, { patterns, options: original.options } );
		let copies: Asset[] = [];

		plugin.apply( compiler );
		compiler.hooks.thisCompilation.tap( 'BlockRefresh', ( compilation ) => {
			plugin.patterns = edits.isCurrent ? others : patterns;

			compilation.hooks.processAssets.tap( { name: 'BlockRefresh', stage }, () => {
				if ( ! edits.isCurrent ) {
					copies = compilation.getAssets().filter( ( { info } ) => info.isReusable );
					return;
				}
				compilation.contextDependencies.addAll( sourceFoldersOf( original, root ) );
				for ( const { name, source, info } of copies ) {
					compilation.emitAsset( name, source, info );
					compilation.fileDependencies.add(
						path.resolve( compiler.context, info.sourceFilename ?? '' )
					);
				}
			} );
		} );
	};
}
