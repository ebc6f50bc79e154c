import { isAtLeast } from '../../shared/packages';
import { versionFromWpScripts } from './install';

export type JsxModule = 'react/jsx-runtime' | 'react' | '@wordpress/element';

/** What WordPress's Babel preset has JSX import, which decides a dependency in `.asset.php`. */
export function jsxModule( root: string ): JsxModule {
	const version = versionFromWpScripts( '@wordpress/babel-preset-default', root );
	if ( ! version || isAtLeast( version, '8.0.0' ) ) {
		return 'react/jsx-runtime';
	}
	return isAtLeast( version, '7.27.0' ) ? 'react' : '@wordpress/element';
}
