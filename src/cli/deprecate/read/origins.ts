// Follows a name through imports, re-exports and `require` to the place that defines it.
import type * as t from '@babel/types';
import { Refusal } from '../refusal';
import { locate } from './locate';
import { bindingOf, isGlobal, isMember, isName, patternAround, type Binding } from './scopes';
import { fieldOf, parentOf, scriptOf, textOf, unwrap, type Script } from './script';
import { isScript } from './snapshot';

/** What is imported from a package, from a file such as an image, or from an unknown place. */
export interface Import {
	kind: 'package' | 'asset' | 'unknown';
	/** As it is written, or the path of an asset. */
	source: string;
	/** The export: a name, `default`, or `*` for all of them. */
	name: string;
	isType: boolean;
	importer: Script;
}

export type Origin =
	| Import
	| { kind: 'variable'; binding: Binding }
	/** What has no name of its own: a default export or a JSON file. */
	| { kind: 'value'; node: t.Node }
	| { kind: 'namespace'; script: Script };

/** Stands for what `require` returns, in the place of an export's name. */
const REQUIRED = 'module.exports';

/** The text of a property's key, where it is written out. */
export function plainKeyOf( node: t.Node ): string | undefined {
	const { key, property, right, computed } = node as Partial<
		Record< 'key' | 'property' | 'right', t.Node >
	> & { computed?: boolean };
	const name = key ?? property ?? ( node.type === 'TSQualifiedName' ? right : undefined );
	if ( name?.type === 'StringLiteral' || name?.type === 'NumericLiteral' ) {
		return String( name.value );
	}
	return name && isName( name ) && ! computed ? name.name : undefined;
}

/** The module that a call of `require` names. */
export function requiredBy( node: t.Node ): string | undefined {
	const isRequire = node.type === 'CallExpression' && isGlobal( node.callee, 'require' );
	return isRequire && node.arguments[ 0 ]?.type === 'StringLiteral'
		? node.arguments[ 0 ].value
		: undefined;
}

const nameIn = ( node: t.Identifier | t.StringLiteral ) =>
	node.type === 'Identifier' ? node.name : node.value;

function follow( importer: Script, source: string, name: string, isType = false ): Origin {
	const location = locate( importer, source );
	const outside = { source, name: name === REQUIRED ? 'default' : name, isType, importer };
	if ( typeof location === 'string' ) {
		return { ...outside, kind: location };
	}
	if ( ! isScript( location.file ) && ! location.file.endsWith( '.json' ) ) {
		return { ...outside, kind: 'asset', source: location.file };
	}
	const script = importer.snapshot.script( location.file );
	const origin = exportOf( script, name );
	if ( ! origin ) {
		throw new Refusal(
			`${ importer.label } imports "${ name }", and no such export was found in ${ script.label }.`
		);
	}
	return origin;
}

const originOfValue = ( node: t.Node ): Origin =>
	originOf( unwrap( node ) ) ?? { kind: 'value', node };

function propertyIn( object: t.Node | undefined, name: string ): t.Node | undefined {
	const property =
		object?.type === 'ObjectExpression' &&
		object.properties.findLast( ( each ) => plainKeyOf( each ) === name );
	return property && property.type === 'ObjectProperty' ? property.value : undefined;
}

function commonJsExportOf( script: Script, name: string ): Origin | undefined {
	const assignedTo = ( ...targets: string[] ) =>
		script.statements
			.map( ( node ) => ( node as t.ExpressionStatement ).expression )
			.findLast(
				( node ): node is t.AssignmentExpression =>
					node?.type === 'AssignmentExpression' && targets.includes( textOf( node.left ) )
			)?.right;
	const whole = script.isJson ? script.root : assignedTo( REQUIRED );
	if ( [ '*', 'default', REQUIRED ].includes( name ) ) {
		return whole ? originOfValue( whole ) : { kind: 'namespace', script };
	}
	const value =
		assignedTo( `exports.${ name }`, `${ REQUIRED }.${ name }` ) ?? propertyIn( whole, name );
	return value && originOfValue( value );
}

export function exportOf( script: Script, name: string, seen: Script[] = [] ): Origin | undefined {
	if ( ! script.isModule ) {
		return commonJsExportOf( script, name );
	}
	if ( name === '*' || name === REQUIRED ) {
		return { kind: 'namespace', script };
	}
	for ( const statement of script.statements ) {
		// export default function save() {}
		if ( statement.type === 'ExportDefaultDeclaration' && name === 'default' ) {
			const { declaration } = statement;
			const id = declaration.type.endsWith( 'Expression' )
				? undefined
				: ( declaration as t.FunctionDeclaration ).id;
			return originOfValue( id ?? declaration );
		}
		if ( statement.type !== 'ExportNamedDeclaration' ) {
			continue;
		}
		// export { save }; or export { default as save } from './save';
		const specifier = statement.specifiers.find( ( it ) => nameIn( it.exported ) === name );
		if ( specifier ) {
			const { local } = specifier as Partial< t.ExportSpecifier >;
			const isType = statement.exportKind === 'type';
			return statement.source
				? follow( script, statement.source.value, local ? nameIn( local ) : '*', isType )
				: originOf( local! );
		}
	}
	// export const settings = {};
	const declared = script.nodes.find(
		( node ) => isName( node ) && node.name === name && isExported( node )
	);
	if ( declared ) {
		return originOf( declared );
	}
	// export * from './helpers';
	const sources = script.statements.flatMap( ( statement ) =>
		statement.type === 'ExportAllDeclaration' ? [ statement.source.value ] : []
	);
	const outside: string[] = [];
	for ( const source of name === 'default' || seen.includes( script ) ? [] : sources ) {
		const location = locate( script, source );
		if ( typeof location === 'string' ) {
			outside.push( source );
			continue;
		}
		const next = script.snapshot.script( location.file );
		const origin = exportOf( next, name, [ ...seen, script ] );
		if ( origin ) {
			return origin;
		}
	}
	return outside.length === 1 ? follow( script, outside[ 0 ], name ) : undefined;
}

function isExported( id: t.Node ): boolean {
	const pattern = patternAround( id );
	const owner = parentOf( pattern )!;
	const declaration = owner.type === 'VariableDeclarator' ? parentOf( owner )! : owner;
	return (
		!! bindingOf( id ) &&
		fieldOf( pattern ) === 'id' &&
		parentOf( declaration )?.type === 'ExportNamedDeclaration'
	);
}

/** `const { format } = require( './helpers' )` counts as an import. That of a package is kept as code. */
function requireOf( id: t.Identifier ): Origin | undefined {
	const declarator = parentOf( patternAround( id ) )!;
	if ( declarator.type !== 'VariableDeclarator' || ! declarator.init ) {
		return undefined;
	}
	const init = unwrap( declarator.init );
	let [ call, name ]: [ t.Node, string | undefined ] = [ init, REQUIRED ];
	if ( declarator.id !== id ) {
		const property = parentOf( id )!;
		name = parentOf( property ) === declarator.id ? plainKeyOf( property ) : undefined;
	} else if ( isMember( init ) ) {
		[ call, name ] = [ init.object, plainKeyOf( init ) ];
	}
	const source = requiredBy( call );
	return source && name && locate( scriptOf( id ), source ) !== 'package'
		? follow( scriptOf( id ), source, name )
		: undefined;
}

const origins = new WeakMap< Binding, Origin >();

function originOfBinding( binding: Binding ): Origin {
	const [ id ] = binding.ids;
	const specifier = parentOf( id )!;
	const statement = parentOf( specifier );
	if ( statement?.type !== 'ImportDeclaration' ) {
		return requireOf( id ) ?? { kind: 'variable', binding };
	}
	const { imported, importKind } = specifier as Partial< t.ImportSpecifier >;
	const unnamed = specifier.type === 'ImportDefaultSpecifier' ? 'default' : '*';
	return follow(
		scriptOf( id ),
		statement.source.value,
		imported ? nameIn( imported ) : unnamed,
		statement.importKind === 'type' || importKind === 'type'
	);
}

/** The origin of a name, or of a member of a namespace such as `helpers.format`. Globals have none. */
export function originOf( node: t.Node ): Origin | undefined {
	if ( isName( node ) ) {
		const binding = bindingOf( node );
		if ( binding && ! origins.has( binding ) ) {
			origins.set( binding, originOfBinding( binding ) );
		}
		return binding && origins.get( binding );
	}
	const source = requiredBy( node );
	if ( source && locate( scriptOf( node ), source ) !== 'package' ) {
		return follow( scriptOf( node ), source, REQUIRED );
	}
	if ( ! /MemberExpression$|^TSQualifiedName$/.test( node.type ) ) {
		return undefined;
	}
	const key = plainKeyOf( node );
	const outer = originOf(
		node.type === 'TSQualifiedName' ? node.left : ( node as t.MemberExpression ).object
	);
	return outer?.kind === 'namespace' && key ? exportOf( outer.script, key ) : undefined;
}
