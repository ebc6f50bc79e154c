// Edits JavaScript and JSON by inserting text, so that every byte of the user's stays as it is.
import { parse, parseExpression } from '@babel/parser';
import type * as t from '@babel/types';
import { UnsafeEdit } from './unsafe-edit';

type List = t.ObjectExpression | t.ArrayExpression;

export const lineEndOf = ( text: string ) => text.match( /\r\n|\n|\r/ )?.[ 0 ] ?? '\n';

export const indentOf = ( text: string ) => text.match( /^(\t| +)(?=[^\s*])/m )?.[ 1 ] ?? '\t';

export const insert = ( text: string, at: number, added: string ) =>
	text.slice( 0, at ) + added + text.slice( at );

function parsing< T >( read: () => T ) {
	try {
		return read();
	} catch ( error ) {
		throw new UnsafeEdit( `it has a syntax error: ${ ( error as Error ).message }` );
	}
}

export const parseScript = ( text: string ) =>
	parsing(
		() =>
			parse( text, {
				sourceType: 'unambiguous',
				allowReturnOutsideFunction: true,
				createParenthesizedExpressions: true,
				plugins: [ 'typescript' ],
			} ).program
	);

export const parseJson = ( text: string ): t.Node => parsing( () => parseExpression( text ) );

/** The white space that starts the line of `at`. */
export const marginAt = ( text: string, at: number ) =>
	text
		.slice( 0, at )
		.split( /[\r\n]/ )
		.at( -1 )!
		.match( /^[\t ]*/ )![ 0 ];

/** Adds a last item to an object or array. Tabs and line feeds in `item` become the file's own. */
export function append( text: string, list: List, item: string ) {
	const last = ( list.type === 'ObjectExpression' ? list.properties : list.elements ).at( -1 );
	const lineEnd = lineEndOf( text );
	const onOwnLine = ( margin: string ) =>
		`\n${ item }`.replaceAll( '\t', indentOf( text ) ).replaceAll( '\n', lineEnd + margin );
	const inline = item.replace( /\n\t*/g, ' ' );
	const open = list.start! + 1;

	if ( ! last ) {
		if ( list.type === 'ArrayExpression' ) {
			return insert( text, open, open + 1 === list.end ? ` ${ inline } ` : ` ${ inline }` );
		}
		const margin = marginAt( text, open );
		const close = list.loc!.start.line === list.loc!.end.line ? lineEnd + margin : '';
		return insert( text, open, onOwnLine( margin + indentOf( text ) ) + close );
	}
	if ( last.loc!.end.line === list.loc!.end.line ) {
		return insert( text, last.end!, `, ${ inline }` );
	}
	// A comment at the end of the last item's line stays with that item.
	const [ rest, comma ] = text.slice( last.end! ).match( /^(\s*,)?(?:[\t ]*\/\/.*)?/ )!;
	const added = onOwnLine( marginAt( text, last.start! ) ) + ( comma ? ',' : '' );
	return insert( insert( text, last.end! + rest.length, added ), last.end!, comma ? '' : ',' );
}

function valueOf( object: t.ObjectExpression, name: string ) {
	const property = object.properties.findLast(
		( item ) =>
			item.type === 'ObjectProperty' &&
			! item.computed &&
			( ( item.key.type === 'Identifier' && item.key.name === name ) ||
				( item.key.type === 'StringLiteral' && item.key.value === name ) )
	);
	return ( property as t.ObjectProperty | undefined )?.value;
}

/**
 * Adds `item` to the list at a path of keys, and creates what is missing on the way.
 * `spell` writes a key.
 */
export function appendAt(
	text: string,
	node: t.Node,
	keys: string[],
	kind: List[ 'type' ],
	item: string,
	spell: ( key: string ) => string = JSON.stringify
): string {
	if ( ! keys.length && node.type === kind ) {
		return append( text, node, item );
	}
	if ( ! keys.length || node.type !== 'ObjectExpression' ) {
		throw new UnsafeEdit(
			`line ${ node.loc!.start.line } is not a plain list or object literal`
		);
	}
	const value = valueOf( node, keys[ 0 ] );
	const spread = node.properties.findLast( ( { type } ) => type === 'SpreadElement' );
	if ( spread && spread.start! > ( value?.start ?? -1 ) ) {
		throw new UnsafeEdit(
			`its "${ keys[ 0 ] }" may come from the spread on line ${ spread.loc!.start.line }`
		);
	}
	if ( value ) {
		return appendAt( text, value, keys.slice( 1 ), kind, item, spell );
	}
	const inObject = ( inner: string ) => `{\n\t${ inner.replaceAll( '\n', '\n\t' ) }\n}`;
	const list = kind === 'ArrayExpression' ? `[ ${ item } ]` : inObject( item );
	const property = keys.reduceRight(
		( inner, key, index ) =>
			`${ spell( key ) }: ${ index === keys.length - 1 ? inner : inObject( inner ) }`,
		list
	);
	return append( text, node, property );
}

export function addJsonProperty( text: string, keys: string[], value: string ) {
	const item = `${ JSON.stringify( keys.at( -1 ) ) }: ${ JSON.stringify( value ) }`;
	return appendAt( text, parseJson( text ), keys.slice( 0, -1 ), 'ObjectExpression', item );
}
