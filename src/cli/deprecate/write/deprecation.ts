// Writes the source of one deprecation: its helpers, and the object that goes in the list.
import type * as t from '@babel/types';
import type { Migration } from '../migration';
import { originOf, type Import } from '../read/origins';
import { isMember, isName } from '../read/scopes';
import { parentOf, scriptOf, unwrap } from '../read/script';
import { dataOf, keyOf, nodeOf, propertyOf, resolve } from '../read/values';
import { CHAIN_FUNCTION, VERSION_KEYS, type Version } from '../read/version';
import { Copier } from './copy';
import { Helpers } from './helpers';
import { isIdentifier, LINE_WIDTH, widthOf, type Style } from './style';

/** The place where a deprecation is written. */
export interface Surroundings {
	style: Style;
	margin: string;
	isTypeScript: boolean;
	/** The names that the file uses. */
	taken: Set< string >;
	/** The names by which it knows parts of packages and globals. */
	atHand?: Map< string, string >;
}

export interface Draft {
	version: Version;
	migration: Migration;
	/** As in `v2`. */
	number: number;
}

export type NamedImport = Import & { local: string };

const RESERVED =
	/^(attributes|rest|arguments|await|break|case|catch|class|const|continue|debugger|default|delete|do|else|enum|eval|export|extends|false|finally|for|function|if|implements|import|in|instanceof|interface|let|new|null|package|private|protected|public|return|static|super|switch|this|throw|true|try|typeof|var|void|while|with|yield)$/;

export const camelCase = ( name: string ): string =>
	name.replace( /[^\w$]+(\w?)/g, ( _, next ) => next.toUpperCase() ).replace( /^(?=\d|$)/, '_' );

export function freeName( wanted: string, isTaken: ( name: string ) => boolean ): string {
	let name = wanted;
	for ( let count = 2; isTaken( name ); count++ ) {
		name = `${ wanted }_${ count }`;
	}
	return name;
}

/** For `save: parts.save`, only that one part has to be copied. */
function narrow( node: t.Node ): t.Node {
	const inner = unwrap( node );
	const key = isMember( inner ) && ! originOf( inner ) && keyOf( inner );
	const part = key && nodeOf( propertyOf( ( inner as t.MemberExpression ).object, key ) );
	return part ? narrow( part ) : node;
}

/** The settings that are code. Those from block.json are written anew as JavaScript. */
function codeIn( version: Version ): Version {
	return Object.fromEntries(
		VERSION_KEYS.filter(
			( key ) => version[ key ] && ! scriptOf( resolve( version[ key ] ) ).isJson
		).map( ( key ) => [ key, narrow( version[ key ]! ) ] )
	);
}

export const helpersOf = ( version: Version, atHand?: Map< string, string > ): Helpers =>
	new Helpers( Object.values( codeIn( version ) ), atHand );

/** A helper keeps its name unless that is taken. `save` and the like always get the version's number. */
function nameHelpers( helpers: Helpers, roots: t.Node[], taken: Set< string >, number: number ) {
	for ( const helper of [ ...helpers.all.values() ].filter( ( it ) => ! it.isAtHand ) ) {
		const { name, mentions, origin } = helper;
		const isTaken = ( each: string ) =>
			taken.has( each ) ||
			helpers.globals.has( each ) ||
			( helpers.innerNames.has( each ) &&
				mentions.some( ( node ) => ! isName( node ) || node.name !== each ) );
		const isSetting =
			! ( 'source' in origin ) && mentions.some( ( it ) => roots.includes( it ) );
		if ( isSetting || isTaken( name ) || RESERVED.test( name ) ) {
			const suffix = /^[A-Z\d_]{2,}$/.test( name ) ? `_V${ number }` : `V${ number }`;
			helper.name = freeName( name + suffix, isTaken );
		}
		taken.add( helper.name );
	}
}

function migrationMethods( { steps, staleInComment }: Migration, around: Surroundings ) {
	const { style, isTypeScript } = around;
	const { code } = style;
	const margin = around.margin + style.indent;
	const inner = margin + style.indent;
	const method = ( name: string, lines: string[] ) =>
		code`${ name }( ${ isTypeScript ? code`attributes: Record< string, unknown >` : 'attributes' } ) {` +
		lines.map( ( line ) => `\n${ inner }${ line }` ).join( '' ) +
		`\n${ margin }}`;
	const methods = [];

	if ( staleInComment.length ) {
		const tests = staleInComment.map( ( name ) => `${ style.string( name ) } in attributes` );
		const line = code`return ${ tests.join( ' || ' ) };`;
		const nested = `\n${ inner }${ style.indent }`;
		methods.push(
			`// The markup may still be valid, and WordPress would then skip this version.\n${ margin }` +
				method( 'isEligible', [
					widthOf( inner + line ) <= LINE_WIDTH
						? line
						: code`return (${ nested }${ tests.join( ` ||${ nested }` ) }\n${ inner });`,
				] )
		);
	}
	if ( steps.length ) {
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
		const properties = steps.map( ( { to, from, fallback } ) => {
			const own = isIdentifier( to )
				? `attributes.${ to }`
				: code`attributes[ ${ style.string( to ) } ]`;
			const otherwise =
				fallback === undefined
					? ''
					: ` ?? ${ style.data( fallback, inner + style.indent ) }`;
			return `${ style.key( to ) }: ${ from === undefined ? own : locals.get( from ) }${ otherwise }`;
		} );
		const rest = taken.length ? '...rest' : '...attributes';
		methods.push(
			method( 'migrate', [
				...( taken.length
					? [ code`const { ${ [ ...taken, rest ].join( ', ' ) } } = attributes;` ]
					: [] ),
				code`return ${ style.list( '{}', [ rest, ...properties ], inner, 8 ) };`,
			] )
		);
	}
	return methods;
}

function commentLines( sentence: string, margin: string ): string {
	const room = Math.max( 40, LINE_WIDTH - widthOf( margin ) - 3 );
	return sentence
		.match( new RegExp( `\\S.{0,${ room - 1 }}(?= |$)|\\S+`, 'g' ) )!
		.map( ( line ) => `// ${ line }\n${ margin }` )
		.join( '' );
}

/** Returns statements that end with `const <name> = { … }`, and what they have to import. */
export function writeDeprecation( draft: Draft, name: string, around: Surroundings ) {
	const { style, margin, atHand, taken } = around;
	const inner = margin + style.indent;
	const roots = codeIn( draft.version );
	const helpers = new Helpers( Object.values( roots ), atHand );
	nameHelpers( helpers, Object.values( roots ).map( unwrap ), taken.add( name ), draft.number );
	const copier = new Copier( helpers, style, margin );

	const settings = VERSION_KEYS.flatMap( ( key ) => {
		const [ root, value ] = [ roots[ key ], draft.version[ key ] ];
		if ( ! root ) {
			// WordPress's own filters expect a deprecation to have these.
			const missing = {
				attributes: '{}',
				supports: '{}',
				save: '() => null',
				apiVersion: '',
			};
			const text = value ? style.data( dataOf( value )!, inner ) : missing[ key ];
			return text ? `${ key }: ${ text }` : [];
		}
		const text = copier.code( root, inner );
		if ( root.type === 'ObjectMethod' ) {
			const method = key + text.slice( root.key.end! - root.start! );
			return copier.commentsAbove( root, inner ) + method;
		}
		// A comment on `save,` speaks of the other file.
		const isInline = parentOf( root )?.type === 'ObjectProperty' && ! isName( root );
		const comments = isInline ? copier.commentsAbove( parentOf( root )!, inner ) : '';
		return `${ comments }${ key }: ${ text }`;
	} );
	const members = [ ...settings, ...migrationMethods( draft.migration, around ) ];
	const todo = draft.migration.decisions.map( ( it ) => commentLines( `TODO: ${ it }`, margin ) );
	const object = style.code`const ${ name } = ${ style.lines( '{}', members, margin ) };`;

	const imports = [ ...helpers.all.values() ].flatMap( ( { origin, name: local, isAtHand } ) =>
		'source' in origin && ! isAtHand ? [ { ...origin, local } ] : []
	);
	const copied = [ ...helpers.all.values() ]
		.filter( ( it ) => ! ( 'source' in it.origin ) && ! it.isAtHand )
		.filter(
			( it ) => ! it.mentions.some( ( node ) => Object.values( roots ).includes( node ) )
		)
		.map( ( it ) => it.name );
	return { statements: [ ...copier.statements(), todo.join( '' ) + object ], imports, copied };
}

/** The function with which a list passes an older deprecation's result through later migrations. */
export function writeChainFunction( { style, margin, isTypeScript }: Surroundings ): string {
	const type = ( text: string ) => ( isTypeScript ? text : '' );
	const { code } = style;
	// Each deprecation has attributes of its own, which no one type describes.
	const migrateType = code`// eslint-disable-next-line @typescript-eslint/no-explicit-any
type Migrate = ( attributes: any, innerBlocks: any ) => any;

`;
	const signature = isTypeScript
		? code`< T extends object >(
	version: T & { migrate?: Migrate },
	...later: Migrate[]
): T`
		: code`( version, ...later )`;
	const text = code`${ type( migrateType ) }// WordPress runs only the migrate of the version that matches a block, so an
// older version has to run those of the later versions too.
function ${ CHAIN_FUNCTION }${ signature } {
	const steps = version.migrate ? [ version.migrate, ...later ] : later;
	const migrate${ type( ': Migrate' ) } = ( attributes, innerBlocks ) => {
		for ( const step of steps ) {
			const result = step( attributes, innerBlocks );
			const pair = Array.isArray( result ) ? result : [ result ];
			attributes = pair[ 0 ] ?? attributes;
			innerBlocks = pair[ 1 ] ?? innerBlocks;
		}
		return [ attributes, innerBlocks ];
	};
	return { ...version, migrate };
}`;
	return text.replace( /\n(?=.)/g, `\n${ margin }` );
}
