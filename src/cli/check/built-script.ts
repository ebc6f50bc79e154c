// Reads a built script for the values that its code compares with, and for the text that it writes.
import { parse } from '@babel/parser';
import type { Node } from '@babel/types';
import type { Literal } from '../../../runtime/content/check/protocol';

/** A table of a thousand icons would otherwise give a thousand samples. */
const MAX_PER_COMPARISON = 40;
const MAX_DEPTH = 4;
const SEARCHES = /^(includes|indexOf|has|get|find|some|filter|startsWith|endsWith)$/;
const FUNCTION = /Function|Method$|^Program$/;

export interface Range {
	startOffset: number;
	endOffset: number;
}

const isNode = ( value: unknown ): value is Node => typeof ( value as Node )?.type === 'string';
const isIn = ( { start }: Node, range: Range ) =>
	start! >= range.startOffset && start! < range.endOffset;
const isTypeof = ( node: Node ) => node.type === 'UnaryExpression' && node.operator === 'typeof';

const isLength = ( node: Node ) => 'property' in node && nameOf( node.property ) === 'length';

function nameOf( key: Node ): string | undefined {
	return key.type === 'Identifier' ? key.name : 'value' in key ? `${ key.value }` : undefined;
}

export class BuiltScript {
	private readonly variables = new Map< string, Array< { scope: Node; init?: Node | null } > >();
	private readonly comparisons: Node[] = [];
	private readonly texts: Node[] = [];

	constructor( readonly source: string ) {
		const { program } = parse( source, { sourceType: 'unambiguous', errorRecovery: true } );
		// Minified code nests deeper than the call stack allows.
		const queue: Array< [ node: Node, scope: Node ] > = [ [ program, program ] ];
		for ( let next; ( next = queue.pop() ); ) {
			const [ node, outer ] = next;
			const scope = FUNCTION.test( node.type ) ? node : outer;
			if ( this.visit( node, scope ) ) {
				for ( const child of Object.values( node ).flat() ) {
					if ( isNode( child ) ) {
						queue.push( [ child, scope ] );
					}
				}
			}
		}
	}

	/** @return Whether the node's children matter. */
	private visit( node: Node, scope: Node ): boolean {
		const declare = ( id: Node, init?: Node | null ) => {
			if ( id.type === 'Identifier' ) {
				const all = this.variables.get( id.name ) ?? [];
				this.variables.set( id.name, all );
				all.push( { scope, init } );
			}
		};
		switch ( node.type ) {
			case 'ThrowStatement':
				return false;
			case 'VariableDeclarator':
				declare( node.id, node.init );
				break;
			case 'UpdateExpression':
				// A loop's counter is no constant.
				declare( node.argument );
				break;
			case 'ObjectPattern':
				node.properties.forEach( ( it ) => 'value' in it && declare( it.value ) );
				break;
			case 'Identifier':
				if ( /^(jsxs?|createElement)$/.test( node.name ) ) {
					this.texts.push( node );
				}
				break;
			case 'StringLiteral':
			case 'TemplateElement':
				if ( /[a-z]/i.test( this.source.slice( node.start!, node.end! ) ) ) {
					this.texts.push( node );
				}
				break;
			case 'BinaryExpression':
				if ( isTypeof( node.left ) || isTypeof( node.right ) ) {
					return false;
				}
				if ( ! isLength( node.left ) && ! isLength( node.right ) ) {
					this.comparisons.push( node );
				}
				break;
			case 'SwitchCase':
			case 'MemberExpression':
			case 'OptionalMemberExpression':
			case 'CallExpression':
			case 'OptionalCallExpression':
				this.comparisons.push( node );
				break;
			default:
				( 'params' in node ? ( node.params as Node[] ) : [] ).forEach( ( it ) =>
					declare( it )
				);
		}
		return true;
	}

	/** Follows a constant, or a property of one, to its value. */
	private resolve( node: Node, depth = 0 ): Node {
		let value: Node | null | undefined;
		if ( node.type === 'Identifier' ) {
			value = this.variables
				.get( node.name )
				?.filter( ( { scope } ) => scope.start! <= node.start! && node.end! <= scope.end! )
				.sort(
					( a, b ) => b.scope.start! - a.scope.start! || +!! a.init - +!! b.init
				)[ 0 ]?.init;
		} else if ( node.type === 'MemberExpression' && ! node.computed ) {
			const entries = this.entriesOf( node.object, depth + 1 );
			value = entries.find( ( [ key ] ) => key === nameOf( node.property ) )?.[ 1 ];
		}
		return value && depth < MAX_DEPTH ? this.resolve( value, depth + 1 ) : node;
	}

	private entriesOf( node: Node, depth = 0 ): Array< [ string | undefined, Node ] > {
		const object = this.resolve( node, depth );
		return ( object.type === 'ObjectExpression' ? object.properties : [] )
			.filter( ( it ) => it.type !== 'SpreadElement' )
			.map( ( it ) => [
				it.computed
					? this.valuesOf( it.key, depth + 1 )[ 0 ]?.toString()
					: nameOf( it.key ),
				'value' in it ? it.value : it,
			] );
	}

	private valuesOf( reference: Node | null | undefined, depth = 0 ): Literal[] {
		const node = reference && depth < MAX_DEPTH ? this.resolve( reference, depth ) : undefined;
		const all = ( nodes: Array< Node | null > ) =>
			nodes.flatMap( ( it ) => this.valuesOf( it, depth + 1 ) );
		switch ( node?.type ) {
			case 'StringLiteral':
			case 'NumericLiteral':
				return [ node.value ];
			case 'UnaryExpression':
				return node.operator === '-' ? all( [ node.argument ] ).map( ( it ) => -it ) : [];
			case 'ArrayExpression':
				return all( node.elements );
			case 'NewExpression':
				return all( node.arguments );
			case 'ConditionalExpression':
				return all( [ node.consequent, node.alternate ] );
			case 'ObjectExpression':
				return all( this.entriesOf( node, depth + 1 ).map( ( [ , value ] ) => value ) );
			default:
				return [];
		}
	}

	private comparedIn( node: Node ): Literal[] {
		const keysOf = ( table: Node ) =>
			this.entriesOf( table ).flatMap( ( [ key = '' ] ): Literal | Literal[] =>
				/^\d+$/.test( key ) ? [ key, Number( key ) ] : key
			);
		if ( node.type === 'SwitchCase' ) {
			return this.valuesOf( node.test );
		}
		if ( node.type === 'BinaryExpression' ) {
			const values = () => [ node.left, node.right ].flatMap( ( it ) => this.valuesOf( it ) );
			if ( /^[<>]=?$/.test( node.operator ) ) {
				return values().flatMap( ( it ): Literal | Literal[] =>
					typeof it === 'number' ? [ it - 1, it, it + 1 ] : it
				);
			}
			return node.operator === 'in'
				? keysOf( node.right )
				: /^[=!]=/.test( node.operator )
					? values()
					: [];
		}
		if (
			'arguments' in node &&
			'callee' in node &&
			'property' in node.callee &&
			'object' in node.callee
		) {
			const isSearch = SEARCHES.test( nameOf( node.callee.property ) ?? '' );
			const operands = isSearch ? [ node.callee.object, ...node.arguments ] : [];
			return operands.flatMap( ( it ) => this.valuesOf( it ) );
		}
		return 'object' in node && 'computed' in node && node.computed ? keysOf( node.object ) : [];
	}

	/** What the code in these ranges compares with, looks for in a list, or looks up in a table. */
	literalsIn( ranges: Range[] ): Literal[] {
		return this.comparisons
			.filter( ( node ) => ranges.some( ( it ) => isIn( node, it ) ) )
			.sort( ( a, b ) => a.start! - b.start! )
			.flatMap( ( node ) => this.comparedIn( node ).slice( 0, MAX_PER_COMPARISON ) );
	}

	/** Whether the range makes an element, or has a word that could end up in markup, such as a class. */
	hasTextIn = ( range: Range ): boolean => this.texts.some( ( it ) => isIn( it, range ) );
}
