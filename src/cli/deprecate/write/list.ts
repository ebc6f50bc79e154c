// Finds a block's `deprecated` list, and puts a new version first in it.
import type * as t from '@babel/types';
import { marginAt } from '../../edit/source';
import { importersOf } from '../read/locate';
import { bindingOf } from '../read/scopes';
import {
	closest,
	contains,
	parentOf,
	placeOf,
	scriptOf,
	textOf,
	unwrap,
	withWrappers,
} from '../read/script';
import { nodeOf, propertyOf, resolve } from '../read/values';
import { CHAIN_FUNCTION, GUARD_FUNCTION, isChained, isGuarded } from '../read/version';
import { attempt } from '../refusal';
import { startWithComments } from './copy';
import type { EditedFile } from './edited-file';

export type Slot =
	| { kind: 'list'; node: t.ArrayExpression }
	/** The settings have no list yet. */
	| { kind: 'settings'; node: t.ObjectExpression }
	/** `reason` ends the sentence "It is not in use yet, as…". */
	| { kind: 'manual'; node: t.Node; reason: string; hasList: boolean };

/** For the object of an older deprecation, the attributes that show a block to be of a later version. */
export type Guards = Map< t.Node, string[] >;

/** Whether the settings of another block name the same list. */
function isShared( list: t.Node, value: t.Node ): boolean {
	const script = scriptOf( list );
	const declarator = parentOf( withWrappers( list ) );
	const ownUses =
		declarator?.type === 'VariableDeclarator' ? bindingOf( declarator.id )?.uses : [];
	const elsewhere = importersOf( script.snapshot, script.file ).flatMap(
		( file ) => attempt( () => script.snapshot.script( file ).nodes ) ?? []
	);
	return [ ...( ownUses ?? [] ), ...elsewhere ].some(
		( node ) =>
			node !== unwrap( value ) &&
			/^(ObjectProperty|SpreadElement)$/.test( parentOf( node )?.type ?? '' ) &&
			!! bindingOf( node ) &&
			attempt( () => resolve( node ) ) === list
	);
}

export function findSlot( settings: t.Node ): Slot {
	const object = resolve( settings, 'deprecated' );
	const found = propertyOf( settings, 'deprecated' );
	const value = nodeOf( found );
	const manual = ( reason: string ): Slot => ( {
		kind: 'manual',
		node: object,
		reason,
		hasList: found !== 'absent',
	} );
	if ( ! value ) {
		return found === 'absent' && object.type === 'ObjectExpression'
			? { kind: 'settings', node: object }
			: manual( `${ placeOf( object ) } computes or changes the settings` );
	}
	const list = resolve( value );
	if ( list.type !== 'ArrayExpression' || list.elements.includes( null ) ) {
		return manual( `the "deprecated" in ${ placeOf( value ) } is not a plain list` );
	}
	return contains( object, value ) && ! isShared( list, value )
		? { kind: 'list', node: list }
		: manual( `other blocks may share the list in ${ placeOf( list ) }` );
}

/** What goes before and after an item to add a migration to it. */
function chainAround( item: t.Node, migrate: string, { style: { code } }: EditedFile ) {
	// ...older
	if ( item.type === 'SpreadElement' ) {
		const isPlain = /^Identifier$|^(Array|Call|Member|Parenthesized)Expression$/.test(
			item.argument.type
		);
		const map = code`.map( ( version ) => ${ CHAIN_FUNCTION }( version, ${ migrate } ) )`;
		return [
			{ at: item.argument.start!, text: isPlain ? '' : code`( ` },
			{ at: item.end!, text: ( isPlain ? '' : code` )` ) + map },
		];
	}
	// withMigrations( v1, v2.migrate )
	if ( isChained( item ) && item.arguments.length ) {
		return [ { at: item.arguments.at( -1 )!.end!, text: `, ${ migrate }` } ];
	}
	return [
		{ at: item.start!, text: code`${ CHAIN_FUNCTION }( ` },
		{ at: item.end!, text: code`, ${ migrate } )` },
	];
}

function guardAround( object: t.Node, names: string[], { style }: EditedFile ) {
	const list = names.map( ( name ) => style.string( name ) ).join( ', ' );
	const call = parentOf( object )!;
	return isGuarded( call )
		? [ { at: call.arguments.at( -1 )!.end!, text: `, ${ list }` } ]
		: [
				{ at: object.start!, text: style.code`${ GUARD_FUNCTION }( ` },
				{ at: object.end!, text: style.code`, ${ list } )` },
			];
}

/** Puts `name` first, and makes each of the items in `older` run its `migrate` too. */
export function prepend(
	file: EditedFile,
	list: t.ArrayExpression,
	name: string,
	older: t.Node[],
	guards: Guards
) {
	const { style, script } = file;
	const items = list.elements as t.Node[];
	const insertionsIn = ( item: t.Node ) => {
		const chain = older.includes( item ) ? chainAround( item, `${ name }.migrate`, file ) : [];
		const guard = [ ...guards ]
			.filter( ( [ object ] ) => contains( item, object ) )
			.flatMap( ( [ object, names ] ) => guardAround( object, names, file ) );
		return [ ...chain.slice( 0, -1 ), ...guard, ...chain.slice( -1 ) ];
	};
	const hasComments = script.comments.some(
		( it ) => list.start! < it.start! && it.end! < list.end!
	);

	// A list on one line is written again, since it may no longer fit there.
	if ( list.loc!.start.line === list.loc!.end.line && ! hasComments ) {
		const texts = items.map( ( item ) =>
			insertionsIn( item ).reduceRight(
				( text, { at, text: added } ) =>
					text.slice( 0, at - item.start! ) + added + text.slice( at - item.start! ),
				textOf( item )
			)
		);
		const margin = marginAt( script.text, list.start! );
		const used = list.loc!.start.column - margin.length + 1;
		return file.replace(
			list.start!,
			list.end!,
			style.list( '[]', [ name, ...texts ], margin, used )
		);
	}

	// Of two insertions at one place, the later comes first in the text.
	items
		.flatMap( insertionsIn )
		.reverse()
		.forEach( ( { at, text } ) => file.insert( at, text ) );
	const [ first ] = items;
	if ( ! first ) {
		const margin = marginAt( script.text, list.start! ) + style.indent;
		const isOpen = list.loc!.start.line < list.loc!.end.line;
		file.insert( list.start! + 1, isOpen ? `\n${ margin }${ name },` : ` ${ name }` );
	} else if ( first.loc!.start.line === list.loc!.start.line ) {
		file.insert( first.start!, `${ name }, ` );
	} else {
		file.insert(
			startWithComments( first ),
			`${ name },\n${ marginAt( script.text, first.start! ) }`
		);
	}
}

/** The item of a list that holds a node, as a nested list does. */
export const itemHolding = ( list: t.ArrayExpression, node: t.Node ): t.Node | undefined =>
	closest( node, ( each ) => parentOf( each ) === list );
