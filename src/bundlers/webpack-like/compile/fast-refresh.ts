// A `customize` module for babel-loader. Any Babel config in the project makes wp-scripts drop Fast
// Refresh's Babel plugin, and only here can it be seen whether that config has it.
import type { ConfigItem, PartialConfig, TransformOptions } from '@babel/core';
import { resolveFromWpScripts } from '../../../project/wp-scripts';

const BRINGS_FAST_REFRESH = /react-refresh[\\/]babel|^wp-block-refresh\/preset$/;

export = () => ( {
	config( { options }: PartialConfig ): TransformOptions {
		const items = [
			...( options.presets ?? [] ),
			...( options.plugins ?? [] ),
		] as ConfigItem[];
		if ( items.some( ( { file } ) => BRINGS_FAST_REFRESH.test( file?.request ?? '' ) ) ) {
			return options;
		}
		const plugin = resolveFromWpScripts( 'react-refresh/babel', options.cwd ?? '.' );
		return plugin
			? {
					...options,
					plugins: [ ...( options.plugins ?? [] ), [ plugin, { skipEnvCheck: true } ] ],
				}
			: options;
	},
} );
