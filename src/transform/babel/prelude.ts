import type * as Babel from '@babel/core';
import type { NodePath, types as t } from '@babel/core';
import { runtimeBinding } from './resolve';

export const RUNTIME = 'wp-block-refresh/runtime';

/** How each kind of file reaches its bundler's hot API. */
const HOT_BY_KIND = {
	commonjs: 'module.hot',
	// Whether webpack gives the file a `module` depends on its package.json and the rules.
	module: 'typeof module === "undefined" ? import.meta.webpackHot : module.hot',
	strictModule: 'import.meta.webpackHot',
	vite: 'import.meta.hot',
};

export type FileKind = keyof typeof HOT_BY_KIND;

const GLOBALS_BY_KIND: Partial< Record< FileKind, string[] > > = {
	commonjs: [ 'module', 'require' ],
	module: [ 'module' ],
};

interface Prelude {
	id: string;
	kind: FileKind;
	disposer: string;
	reloads: boolean;
}

/**
 * Declares the file's disposer, as a function so that an import cycle can call in early.
 *
 * @return A function that renames any variable of the user's that hides what the prelude needs. It has
 *         run once. Call it again when TypeScript's plugin has made variables of namespaces and enums.
 */
export function addPrelude(
	{ template, types }: typeof Babel,
	program: NodePath< t.Program >,
	{ id, kind, disposer, reloads }: Prelude
): () => void {
	const { scope } = program;
	const imported = kind === 'commonjs' ? undefined : scope.generateUid( 'createDisposer' );
	const create = imported ?? `require( "${ RUNTIME }" ).createDisposer`;
	const statements = template.statements.ast( `
		${ imported ? `import { createDisposer as ${ imported } } from "${ RUNTIME }";` : '' }
		function ${ disposer }() {
			return ${ create }( ${ JSON.stringify( id ) }, ${ HOT_BY_KIND[ kind ] } );
		}
		${ disposer }()${ reloads ? '.reloadOnEdit()' : '' };
	` );

	const [ first, second ] = program.unshiftContainer( 'body', statements );
	scope.registerDeclaration( first );
	if ( imported ) {
		scope.registerDeclaration( second );
		// TypeScript's plugin drops an import that nothing refers to.
		scope.getBinding( imported )?.reference( second );
	}

	function freeNames() {
		const own = statements.find( ( node ) => node.type === 'FunctionDeclaration' )!;
		const { body } = own;
		own.body = types.blockStatement( [] );
		GLOBALS_BY_KIND[ kind ]
			?.filter( ( name ) => runtimeBinding( name, scope ) )
			.forEach( ( name ) => scope.rename( name ) );
		own.body = body;
	}
	freeNames();
	return freeNames;
}
