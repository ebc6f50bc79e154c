// Writes a deprecation's `isEligible` and `migrate`.
import type { Migration, Step, Unread } from '../migration';
import { CLASS_FUNCTION } from './functions';
import { camelCase, freeName, RESERVED } from './names';
import { isIdentifier, LINE_WIDTH, widthOf, type Style, type Surroundings } from './style';

const attribute = ( name: string, style: Style ) =>
	isIdentifier( name )
		? `attributes.${ name }`
		: style.code`attributes[ ${ style.string( name ) } ]`;

/** The methods' margin, and that of their statements. */
function marginsOf( { margin, style }: Surroundings ) {
	return [ margin + style.indent, margin + style.indent.repeat( 2 ) ];
}

const fieldsType = ( { isTypeScript, style }: Surroundings ) =>
	isTypeScript ? style.code`: Record< string, unknown >` : '';

function method( head: string, lines: string[], around: Surroundings ): string {
	const [ margin, inner ] = marginsOf( around );
	return `${ head } {${ lines.map( ( line ) => `\n${ inner }${ line }` ).join( '' ) }\n${ margin }}`;
}

function testFor( { name, type, values }: Unread, style: Style ): string {
	const { code } = style;
	const test = code`isUnread( ${ style.string( name ) } )`;
	const value = attribute( name, style );
	if ( values ) {
		const list = values.map( ( it ) => style.data( it, '' ) ).join( ', ' );
		return code`${ test } && [ ${ list } ].some( ( it ) => it === ${ value } )`;
	}
	return type ? `${ test } && typeof ${ value } === ${ style.string( type ) }` : test;
}

/** It asks what the current version has failed to read, so it stays right if a name comes back. */
function writeIsEligible(
	{ unread, mayMoveClass }: Migration,
	name: string,
	around: Surroundings
) {
	const { style, isTypeScript } = around;
	const { code } = style;
	const [ margin, inner ] = marginsOf( around );
	const nested = `\n${ inner }${ style.indent }`;
	const tests = [
		...unread.map( ( it ) => testFor( it, style ) ),
		...( mayMoveClass ? [ code`${ CLASS_FUNCTION }( ${ name }, attributes, block )` ] : [] ),
	].map( ( test, _, all ) =>
		all.length > 1 && test.includes( ' && ' ) ? code`( ${ test } )` : test
	);
	const line = code`return ${ tests.join( ' || ' ) };`;
	const fields = fieldsType( around );
	const head = isTypeScript
		? code`isEligible(\n${ inner }attributes${ fields },\n${ inner }_innerBlocks: unknown,\n${ inner }{ block }: { block: { attributes${ fields } } }\n${ margin }): boolean`
		: code`isEligible( attributes, innerBlocks, { block } )`;
	const isUnread = code`const isUnread = ( key${ isTypeScript ? ': string' : '' } ) =>${ nested }key in attributes && attributes[ key ] !== block.attributes[ key ];`;
	const lines = [
		...( unread.length ? [ isUnread ] : [] ),
		widthOf( inner + line ) <= LINE_WIDTH
			? line
			: code`return (${ nested }${ tests.join( ` ||${ nested }` ) }\n${ inner });`,
	];
	return `// The markup may still be valid, and WordPress would then skip this version.\n${ margin }${ method( head, lines, around ) }`;
}

function valueFor( { fallback, isFixed, convertTo }: Step, old: string, around: Surroundings ) {
	const { style, isTypeScript } = around;
	const { code } = style;
	const margin = marginsOf( around )[ 1 ] + style.indent;
	const otherwise = fallback === undefined ? 'undefined' : style.data( fallback, margin );
	const text = code`String( ${ old } )`;
	const number = code`parseFloat( ${ isTypeScript ? text : old } )`;
	const choice = ( test: string, value: string ) =>
		[ test, `? ${ otherwise }`, `: ${ value }` ].join( `\n${ margin }${ style.indent }` );
	if ( convertTo ) {
		return convertTo === 'number'
			? choice( code`isNaN( ${ number } )`, number )
			: choice( `${ old } === undefined`, text );
	}
	// WordPress reads an empty string from markup that lacks the element.
	return fallback === undefined ? old : `${ old } ${ isFixed ? '||' : '??' } ${ otherwise }`;
}

function writeMigrate( { steps }: Migration, around: Surroundings ): string {
	const { style } = around;
	const { code } = style;
	const locals = new Map< string, string >();
	for ( const name of steps.flatMap( ( { from } ) => from ?? [] ) ) {
		const wanted = camelCase( RESERVED.test( name ) ? `old-${ name }` : name );
		locals.set(
			name,
			freeName( wanted, ( it ) => [ ...locals.values() ].includes( it ) )
		);
	}
	const taken = [ ...locals ].map( ( [ name, local ] ) =>
		name === local ? name : `${ style.key( name ) }: ${ local }`
	);
	const properties = steps.map( ( step ) => {
		const old =
			step.from === undefined ? attribute( step.to, style ) : locals.get( step.from )!;
		return `${ style.key( step.to ) }: ${ valueFor( step, old, around ) }`;
	} );
	const rest = taken.length ? '...rest' : '...attributes';
	const lines = [
		...( taken.length
			? [ code`const { ${ [ ...taken, rest ].join( ', ' ) } } = attributes;` ]
			: [] ),
		code`return ${ style.list( '{}', [ rest, ...properties ], marginsOf( around )[ 1 ], 8 ) };`,
	];
	return method( code`migrate( attributes${ fieldsType( around ) } )`, lines, around );
}

/** `name` is that of the deprecation's object. */
export const writeMethods = (
	migration: Migration,
	name: string,
	around: Surroundings
): string[] =>
	[
		migration.unread.length || migration.mayMoveClass
			? writeIsEligible( migration, name, around )
			: [],
		migration.steps.length ? writeMigrate( migration, around ) : [],
	].flat();
