// Writes the source of one deprecation: its helpers, and the object that goes in the list.
import type * as t from '@babel/types';
import type { Migration } from '../migration';
import { originOf, type Import } from '../read/origins';
import { isMember, isName } from '../read/scopes';
import { parentOf, scriptOf, unwrap } from '../read/script';
import { dataOf, entriesOf, keyOf, nodeOf, propertyOf, resolve, type Data } from '../read/values';
import { VERSION_KEYS, type Additions, type Version } from '../read/version';
import { Copier } from './copy';
import { CLASS_FUNCTION, writeClassFunction } from './functions';
import { Helpers } from './helpers';
import { writeMethods } from './methods';
import { freeName, RESERVED } from './names';
import { LINE_WIDTH, widthOf, type Style, type Surroundings } from './style';

export interface Draft {
	version: Version;
	additions: Additions;
	migration: Migration;
	/** As in `v2`. */
	number: number;
}

export type NamedImport = Import & { local: string };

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

/** A setting that is code, with data added to it. Where its keys are computed, the code decides. */
function withAdded(
	root: t.Node,
	added: Record< string, Data >,
	copier: Copier,
	style: Style,
	margin: string
) {
	const inner = margin + style.indent;
	const isComputed = ! entriesOf( root );
	const own =
		root.type === 'ObjectExpression'
			? root.properties
					.filter( ( it ) => isComputed || ! Object.hasOwn( added, keyOf( it ) ?? '' ) )
					.map( ( it ) => copier.commentsAbove( it, inner ) + copier.code( it, inner ) )
			: [ `...${ copier.code( root, inner ) }` ];
	const data = Object.entries( added ).map(
		( [ key, value ] ) => `${ style.key( key ) }: ${ style.data( value, inner ) }`
	);
	return style.lines( '{}', isComputed ? [ ...data, ...own ] : [ ...own, ...data ], margin );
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
		const added = key === 'save' ? undefined : draft.additions[ key ];
		if ( typeof added === 'number' ) {
			return `${ key }: ${ added }`;
		}
		if ( added ) {
			const text = root
				? withAdded( root, added, copier, style, inner )
				: style.data( { ...( value && ( dataOf( value ) as object ) ), ...added }, inner );
			return `${ key }: ${ text }`;
		}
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
	const members = [ ...settings, ...writeMethods( draft.migration, name, around ) ];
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
	const needsFunction = draft.migration.mayMoveClass && ! taken.has( CLASS_FUNCTION );
	const statements = [
		...copier.statements(),
		...( needsFunction ? [ writeClassFunction( around ) ] : [] ),
		todo.join( '' ) + object,
	];
	return { statements, imports, copied };
}
