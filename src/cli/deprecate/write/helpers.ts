// Collects the project's own code that a version of a block uses, so that it can be copied with it.
import type * as t from '@babel/types';
import { isDeclaredByPattern, partDeclaring, statementBeside } from '../read/fingerprint';
import { importersOf, isProvided, locate, packageNameIn } from '../read/locate';
import { originOf, plainKeyOf, requiredBy, type Origin } from '../read/origins';
import {
	bindingOf,
	isGlobal,
	isName,
	isVariable,
	lookUp,
	patternAround,
	writesTo,
	type Binding,
	type Name,
} from '../read/scopes';
import {
	closest,
	contains,
	fieldOf,
	isFunction,
	nodesIn,
	parentOf,
	placeOf,
	scriptOf,
	textOf,
	unwrap,
	type Script,
} from '../read/script';
import { assignedTo, changesTo, outsideNameOf, valueAt } from '../read/values';
import { attempt, Refusal } from '../refusal';

/** Something that copied code uses, and that is declared outside it. */
export interface Helper {
	origin: Origin;
	/** The name that it had where it was first used, and later the name that its copy gets. */
	name: string;
	/** Where copied code names it. */
	mentions: t.Node[];
	/** Whether the file that gets the copy has the same thing already, under `name`. */
	isAtHand: boolean;
}

export class Helpers {
	readonly all = new Map< unknown, Helper >();
	/** The nodes that are copied. */
	readonly pieces = new Set< t.Node >();
	/** The copied nodes that are statements which complete a helper, such as `Icon.Content = …`. */
	readonly statements = new Set< t.Node >();
	/** The names of globals and of local variables in the copied code. */
	readonly innerNames = new Set< string >();
	readonly globals = new Set< string >();
	/** For each file, the files whose helpers it uses. */
	private readonly uses = new Map< Script, Set< Script > >();
	private readonly changes: [ Binding, t.Node ][] = [];

	/** `atHand` has the names by which the target file knows parts of packages and globals. */
	constructor(
		roots: t.Node[],
		private readonly atHand = new Map< string, string >()
	) {
		roots.forEach( ( root ) => this.scan( root ) );
		const used = [ ...this.all.values() ].map( ( { origin } ) => packageOf( origin ) );
		for ( const statement of this.scripts.flatMap( ( it ) => it.statements ) ) {
			const name = packageSetUpBy( statement );
			if ( name && used.includes( name ) ) {
				this.statements.add( statement );
				this.scan( statement );
			}
		}
		for ( const [ { name }, node ] of this.changes ) {
			if ( ! closest( node, ( each ) => this.pieces.has( each ) ) ) {
				throw new Refusal(
					`The previous version uses "${ name }", which ${ placeOf( node ) } may change, so a copy could behave differently.`
				);
			}
		}
	}

	/** The files that code is copied from, each after those that it uses. */
	get scripts(): Script[] {
		const [ seen, order ] = [ new Set< Script >(), [] as Script[] ];
		const visit = ( script: Script ) => {
			if ( ! seen.has( script ) ) {
				seen.add( script );
				this.uses.get( script )?.forEach( visit );
				order.push( script );
			}
		};
		[ ...this.uses.keys() ].forEach( visit );
		return order;
	}

	get hasJsx(): boolean {
		return [ ...this.pieces ].some( ( piece ) => nodesIn( piece ).some( isJsx ) );
	}

	private scan( piece: t.Node ) {
		if ( this.pieces.has( piece ) ) {
			return;
		}
		const script = scriptOf( piece );
		this.pieces.add( piece );
		this.uses.set( script, this.uses.get( script ) ?? new Set() );
		const nodes = nodesIn( piece );
		for ( const node of nodes ) {
			checkIsMovable( node );
			const binding = isName( node ) ? bindingOf( node ) : undefined;
			if ( binding && ! contains( piece, binding.scope ) ) {
				this.mention( node as Name, binding );
			} else if ( binding ) {
				this.innerNames.add( binding.name );
			} else if ( isGlobal( node ) ) {
				this.globals.add( ( node as Name ).name );
			}
		}
		if ( nodes.some( isJsx ) ) {
			jsxImportsOf( piece ).forEach( ( it ) => this.mention( it.ids[ 0 ], it ) );
		}
	}

	private mention( name: Name, binding: Binding ) {
		let [ node, origin ]: [ t.Node, Origin | undefined ] = [ name, originOf( name ) ];
		// helpers.format, after import * as helpers from './helpers';
		while ( origin?.kind === 'namespace' ) {
			node = parentOf( node )!;
			origin = originOf( node );
		}
		if ( ! origin ) {
			throw new Refusal(
				`${ placeOf( name ) } uses the module "${ name.name }" as a whole, so it is not clear which of its exports to copy.`
			);
		}
		if ( origin.kind === 'unknown' ) {
			throw unknownImport( origin.importer, origin.source );
		}
		if ( origin.kind !== 'variable' || origin.binding !== binding ) {
			changesTo( binding ).forEach( ( write ) =>
				this.changes.push( [ binding, write.node ] )
			);
		}

		const identity = identityOf( origin );
		const isNew = ! this.all.has( identity );
		if ( isNew ) {
			const existing = this.atHand.get( outsideNameOf( node ) ?? '' );
			const own = node === name ? name.name : plainKeyOf( node )!;
			const helper = { origin, name: existing ?? own, mentions: [], isAtHand: !! existing };
			this.all.set( identity, helper );
		}
		const helper = this.all.get( identity )!;
		helper.mentions.push( node );
		const home =
			origin.kind === 'variable'
				? origin.binding.scope
				: ( origin as { node?: t.Node } ).node;
		if ( home && ! helper.isAtHand ) {
			this.uses.get( scriptOf( name ) )!.add( scriptOf( home ) );
			if ( isNew ) {
				( origin.kind === 'variable' ? this.piecesOf( origin.binding ) : [ home ] ).forEach(
					( piece ) => this.scan( piece )
				);
			}
		}
	}

	private piecesOf( binding: Binding ): t.Node[] {
		const pieces = binding.ids.flatMap( ( id ) => {
			if ( ! isDeclaredByPattern( id ) ) {
				return parentOf( id )!;
			}
			const pattern = patternAround( id );
			const value = assignedTo( pattern );
			const isPlain =
				fieldOf( pattern ) === 'params'
					? value &&
						pattern.type !== 'AssignmentPattern' &&
						pattern.type !== 'RestElement'
					: /^(Program|BlockStatement)$/.test( blockOf( pattern ).type );
			if ( ! isPlain ) {
				throw new Refusal(
					`The previous version uses "${ id.name }" of ${ placeOf( id ) }, whose value is only known when the code runs.`
				);
			}
			const { typeAnnotation } = pattern as t.ObjectPattern;
			return [
				partDeclaring( id ),
				pattern === id ? [] : ( typeAnnotation ?? [] ),
				value ?? [],
			].flat();
		} );

		for ( const { node } of writesTo( binding ) ) {
			const statement = statementBeside( binding, node );
			// Anything more than setting values would happen twice once it is copied.
			if ( statement && onlySetsValues( statement, node ) ) {
				this.statements.add( statement );
				pieces.push( statement );
			}
		}
		for ( const { node } of [ binding, ...importsOf( binding ) ].flatMap( changesTo ) ) {
			this.changes.push( [ binding, node ] );
		}
		return pieces;
	}
}

const isJsx = ( { type }: t.Node ) => type === 'JSXElement' || type === 'JSXFragment';

const packageOf = ( origin: Origin | undefined ) =>
	origin?.kind === 'package' && ! isProvided( origin.source )
		? packageNameIn( origin.source )
		: undefined;

/** The package that a statement such as `extend( [ plugin ] )` sets up, with none of the project's code. */
function packageSetUpBy( statement: t.Statement ): string | undefined {
	if (
		statement.type !== 'ExpressionStatement' ||
		statement.expression.type !== 'CallExpression'
	) {
		return undefined;
	}
	const packages = nodesIn( statement )
		.filter( isName )
		.filter( isVariable )
		.map( ( name ) => attempt( () => packageOf( originOf( name ) ) ) );
	return packages.includes( undefined ) ? undefined : packages[ 0 ];
}

/** The variables by which other files know an object, and through which they could change it. */
function importsOf( binding: Binding ): Binding[] {
	const { snapshot, file } = scriptOf( binding.scope );
	const value = assignedTo( binding.ids[ 0 ] );
	if ( ! value || ! /^(Object|Array|New)Expression$/.test( unwrap( value ).type ) ) {
		return [];
	}
	return importersOf( snapshot, file )
		.flatMap( ( importer ) => attempt( () => snapshot.script( importer ).nodes ) ?? [] )
		.filter(
			( node ) =>
				fieldOf( node ) === 'local' && changesTo( bindingOf( node ) ?? binding ).length
		)
		.filter( ( node ) => attempt( () => valueAt( originOf( node ) ) ) === binding.ids[ 0 ] )
		.map( ( node ) => bindingOf( node )! );
}

/** What holds the declaration of a variable: a block, or the head of a loop. */
function blockOf( pattern: t.Node ): t.Node {
	const declaration = parentOf( parentOf( pattern )! )!;
	return closest( parentOf( declaration ), ( { type } ) => ! type.startsWith( 'Export' ) )!;
}

function identityOf( origin: Exclude< Origin, { kind: 'namespace' } > ): unknown {
	if ( origin.kind === 'variable' || origin.kind === 'value' ) {
		return origin.kind === 'variable' ? origin.binding : origin.node;
	}
	return JSON.stringify( [ origin.source, origin.name ] );
}

/** Whether each step of a statement is a loop, a condition, a declaration or this change. */
function onlySetsValues( statement: t.Node, write: t.Node ): boolean {
	const isLoop = ( node: t.Node ) =>
		node.type === 'CallExpression' && plainKeyOf( node.callee ) === 'forEach';
	const isCalledBack = ( node: t.Node ) => isFunction( node ) && ! isLoop( parentOf( node )! );
	const outerFunction = closest( write, ( node ) => node === statement || isCalledBack( node ) );
	return (
		! statement.type.endsWith( 'Declaration' ) &&
		outerFunction === statement &&
		nodesIn( statement ).every(
			( node ) =>
				node.type !== 'ExpressionStatement' ||
				node.expression === write ||
				contains( write, node ) ||
				node.expression.type === 'AssignmentExpression' ||
				isLoop( node.expression )
		)
	);
}

/** With the classic JSX runtime, a file can import a name that only its compiled JSX uses. */
function jsxImportsOf( piece: t.Node ): Binding[] {
	const script = scriptOf( piece );
	if ( script.comments.some( ( { value } ) => /@jsx(ImportSource|Frag)?\s/.test( value ) ) ) {
		throw new Refusal(
			`${ script.label } has a @jsx comment, so its JSX would mean something else in another file.`
		);
	}
	return [ 'React', 'createElement', 'Fragment' ]
		.flatMap( ( name ) => lookUp( script.root, name ) ?? [] )
		.filter( ( { name, uses } ) => name === 'React' || ! uses.length )
		.filter(
			( { name } ) =>
				name !== 'Fragment' ||
				nodesIn( piece ).some( ( { type } ) => type === 'JSXFragment' )
		)
		.filter( ( { ids } ) => originOf( ids[ 0 ] )?.kind === 'package' );
}

const unknownImport = ( importer: Script, source: string ) =>
	new Refusal(
		`${ importer.label } imports ${ JSON.stringify( source ) }, which is neither a file in git, an alias in tsconfig.json or jsconfig.json, nor a package that the project still has.`
	);

/** Refuses code whose meaning depends on the file that it is in. */
function checkIsMovable( node: t.Node ) {
	const parent = parentOf( node )!;
	const source =
		node.type === 'TSImportType'
			? node.argument.value
			: isGlobal( node, 'require' ) && requiredBy( parent );
	if ( source && locate( scriptOf( node ), source ) === 'package' ) {
		return;
	}
	const isBound =
		/^(Import|MetaProperty|TSImportType)$/.test( node.type ) ||
		[ 'require', 'module', 'exports', 'eval' ].some( ( name ) => isGlobal( node, name ) );
	if ( isBound ) {
		throw new Refusal(
			`${ placeOf( node ) } uses "${ textOf( node ) }", which would mean something else in another file.`
		);
	}
}
