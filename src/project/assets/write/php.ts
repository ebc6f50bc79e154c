import type { Argument, Condition, Literal } from '../types';

/** Any text as a PHP string literal, on one line. */
export function phpString( text: string ): string {
	if ( ! /\p{Cc}/u.test( text ) ) {
		return `'${ text.replace( /['\\]/g, '\\$&' ) }'`;
	}
	// A raw line break would be changed by indenting, or by Git on Windows.
	const escaped = text
		.replace( /["$\\]/g, '\\$&' )
		.replace( /\p{Cc}/gu, ( control ) => `\\u{${ control.charCodeAt( 0 ).toString( 16 ) }}` );
	return `"${ escaped }"`;
}

export const phpCall = ( name: string, args: string[] ) =>
	args.length ? `${ name }( ${ args.join( ', ' ) } )` : `${ name }()`;

export function phpLiteral( value: Literal ): string {
	if ( typeof value === 'string' ) {
		return phpString( value );
	}
	if ( Array.isArray( value ) ) {
		return phpCall( 'array', value.map( phpLiteral ) );
	}
	if ( value && typeof value === 'object' ) {
		const pairs = Object.entries( value ).map(
			( [ key, item ] ) => `${ phpString( key ) } => ${ phpLiteral( item ) }`
		);
		return phpCall( 'array', pairs );
	}
	return String( value ).replace( 'Infinity', 'INF' );
}

function phpArgument( argument: Argument ): string {
	switch ( argument.kind ) {
		case 'call':
			return phpCall( argument.name, argument.args.map( phpArgument ) );
		case 'global':
			return `$GLOBALS[${ phpString( argument.name ) }] ?? null`;
		case 'literal':
			return phpLiteral( argument.value );
	}
}

// The comparison is loose because assets.json defines it so: "2039" matches a post's ID.
export const phpCondition = ( { call, expected }: Condition ) =>
	`${ phpArgument( call ) } == ${ phpLiteral( expected ) }`;

export const indent = ( code: string ) => code.replace( /(?<=^|\n)(?=[^\n])/g, '\t' );

/** Braces around statements. */
export const phpBlock = ( head: string, statements: string[] ) =>
	`${ head } {\n${ indent( statements.join( '\n' ) ) }\n}`;
