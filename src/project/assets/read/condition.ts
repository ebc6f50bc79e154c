import { getNodeValue, type Node } from 'jsonc-parser';
import type { Document } from './document';
import type { Argument, Call, Condition } from '../types';

const IDENTIFIER = '[A-Za-z_\\u{80}-\\u{10FFFF}][\\w\\u{80}-\\u{10FFFF}]*';
const FUNCTION_NAME = new RegExp( `^\\\\?${ IDENTIFIER }(\\\\${ IDENTIFIER })*$`, 'u' );
const VARIABLE = new RegExp( `^\\$${ IDENTIFIER }$`, 'u' );

// Called like a function, each of these is a parse error or does something else.
const PHP_KEYWORDS = new Set(
	`abstract and array as break callable case catch class clone const continue declare default die
	do echo else elseif empty enddeclare endfor endforeach endif endswitch endwhile eval exit extends
	final finally fn for foreach function global goto if implements include include_once instanceof
	insteadof interface isset list match namespace new or print private protected public readonly
	require require_once return static switch throw trait try unset use var while xor yield
	__halt_compiler __class__ __dir__ __file__ __function__ __line__ __method__ __namespace__
	__property__ __trait__`.split( /\s+/ )
);

/** `[ function, argument, expected ]` */
export function readCondition( document: Document, node: Node ): Condition | undefined {
	const parts = node.type === 'array' ? ( node.children ?? [] ) : [];
	if ( parts.length < 1 || parts.length > 3 ) {
		return document.report(
			node,
			'A condition is [ function, argument, expected ], such as [ "is_page", "about", true ]. ' +
				'The last two are optional.'
		);
	}
	const [ name, argument, expected ] = parts;
	const args = argument && argument.type !== 'null' ? [ argument ] : [];
	const call = readCall( document, name, args );
	return call && { call, expected: expected ? getNodeValue( expected ) : true };
}

function readCall( document: Document, nameNode: Node, argNodes: Node[] ): Call | undefined {
	const name: unknown = nameNode.value;
	if ( typeof name !== 'string' || ! FUNCTION_NAME.test( name ) ) {
		return document.report(
			nameNode,
			`${ JSON.stringify( getNodeValue( nameNode ) ) } is not the name of a PHP function. ` +
				'Give only the name, such as "is_front_page".'
		);
	}
	// PHP 7 allows no keyword in any part of a qualified name.
	const keyword = name.split( '\\' ).find( ( part ) => PHP_KEYWORDS.has( part.toLowerCase() ) );
	if ( keyword ) {
		return document.report(
			nameNode,
			`"${ keyword }" is a PHP keyword, not a function. Name a function, or write one that wraps it.`
		);
	}
	const args = argNodes.flatMap( ( node ) => readArgument( document, node ) ?? [] );
	return { kind: 'call', name, args };
}

function readArgument( document: Document, node: Node ): Argument | undefined {
	// [ "function", "get_the_id" ]
	if ( node.type === 'array' && node.children?.[ 0 ]?.value === 'function' ) {
		const [ , name, ...args ] = node.children;
		return name
			? readCall( document, name, args )
			: document.report( node, 'Name the function to call: [ "function", "get_the_id" ].' );
	}
	// "$post"
	if ( node.type === 'string' && node.value.startsWith( '$' ) ) {
		return VARIABLE.test( node.value )
			? { kind: 'global', name: node.value.slice( 1 ) }
			: document.report(
					node,
					`${ JSON.stringify( node.value ) } is not the name of a PHP variable. ` +
						'An argument that starts with "$" must be just the name of a global, such as "$post".'
				);
	}
	return { kind: 'literal', value: getNodeValue( node ) };
}
