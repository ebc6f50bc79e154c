// In development SWC compiles JSX to `jsxDEV()`, which WordPress's React does not offer. Our shims
// do, each by way of the module that the project's production build imports.
import path from 'node:path';
import type { Configuration } from 'webpack';
import { resolveFromWpScripts, type JsxModule } from '../../../project/wp-scripts';
import { BROWSER_CODE } from '../target';

/** The `importSource` to give SWC. */
export const JSX_SOURCE: Record< JsxModule, string > = {
	'react/jsx-runtime': 'wp-block-refresh/jsx-automatic',
	react: 'wp-block-refresh/jsx-react',
	'@wordpress/element': 'wp-block-refresh/jsx-element',
};

export function withJsxShims< T extends Configuration >( config: T, root: string ): T {
	const shims = Object.values( JSX_SOURCE ).flatMap( ( source ) => {
		const file = path.join( BROWSER_CODE, `${ path.posix.basename( source ) }.js` );
		return [
			[ `${ source }/jsx-dev-runtime$`, file ],
			// A `key` after a spread is compiled to `createElement()`, from the source itself.
			[ `${ source }$`, file.replace( 'jsx-automatic', 'jsx-react' ) ],
		];
	} );
	// Under npx the shims lie outside the project, whose React they need if it is not an external.
	const react = resolveFromWpScripts( 'react/package.json', root );
	const modules = [
		path.join( root, 'node_modules' ),
		...( react ? [ path.join( react, '..', '..' ) ] : [] ),
	];
	const { alias } = config.resolve ?? {};
	const listed = shims.map( ( [ name, file ] ) => ( {
		name: name.slice( 0, -1 ),
		alias: file,
		onlyModule: true,
	} ) );
	return {
		...config,
		resolve: {
			...config.resolve,
			alias: Array.isArray( alias )
				? [ ...alias, ...listed ]
				: { ...alias, ...Object.fromEntries( shims ) },
		},
		module: {
			...config.module,
			rules: [
				...( config.module?.rules ?? [] ),
				{ include: path.join( BROWSER_CODE, 'jsx-' ), resolve: { modules } },
			],
		},
	};
}
