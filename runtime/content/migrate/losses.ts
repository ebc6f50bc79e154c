/** What writing a block in its current form would take from it. The deprecation stands for the old code. */
import { isPlainObject, type Fields } from '../../shared/values';
import type { BlockType, RawBlock } from '../../platform/wordpress';
import { readBlockCode, withBlockCode } from '../../platform/wordpress/markup';
import { describeLoss, judge, type Loss } from '../verdict';
import { filterFields, isBlank, isEquivalentValue } from '../verdict/attribute-values';
import { classesOf } from '../verdict/losses';
import { typeOf, type Parsed } from '../verdict/parse';
import { readBlock } from '../verdict/reading';

/** A deprecation inherits none of these. */
const NOT_INHERITED = { attributes: {}, supports: {}, save: undefined, apiVersion: undefined };

/** The attributes in its comment that neither version has, such as another plugin's. */
export function foreignAttributes( raw: RawBlock, version?: Partial< BlockType > ): Fields {
	const known = { ...typeOf( raw )?.attributes, ...version?.attributes };
	return filterFields( raw.attrs ?? {}, ( key ) => ! Object.hasOwn( known, key ) );
}

function readAsStored( raw: RawBlock, version?: Partial< BlockType > ) {
	const [ type, code ] = [ typeOf( raw )!, readBlockCode() ];
	const old = version ? { ...type, ...NOT_INHERITED, ...version, deprecated: undefined } : type;
	const types = { ...code.types, [ type.name ]: old };
	return withBlockCode( { ...code, types }, () => readBlock( raw ) );
}

/** The editor never sees these, but PHP does. */
function unreadValues( raw: RawBlock, { attributes, beforeMigration, version }: Parsed ): Loss[] {
	const foreign = foreignAttributes( raw, version );
	const read = beforeMigration ?? attributes;
	return Object.entries( raw.attrs ?? {} )
		.filter( ( [ key, value ] ) => ! Object.hasOwn( foreign, key ) && ! isBlank( value ) )
		.filter( ( [ key, value ] ) =>
			[ read, attributes ].every( ( it ) => ! isEquivalentValue( it[ key ], value ) )
		)
		.map( ( [ attribute, value ] ) => ( { what: 'value', attribute, value } ) );
}

/** A class that nothing here writes may be the work of a plugin that only the site has. */
function adoptedClasses( raw: RawBlock, { attributes, beforeMigration }: Parsed ): Loss[] {
	const known = [ raw.attrs?.className, typeOf( raw )!.attributes?.className?.default ].flatMap(
		classesOf
	);
	const kept: string[] = classesOf( attributes.className );
	const value = classesOf( ( beforeMigration ?? attributes ).className )
		.filter( ( it ) => kept.includes( it ) && ! known.includes( it ) )
		.join( ' ' );
	return value ? [ { what: 'class', attribute: 'className', value } ] : [];
}

/** A binding, and each post's override of a synced pattern, name an attribute from outside the block. */
function boundAndGone( raw: RawBlock, { version }: Parsed ): string[] {
	const { bindings } = ( raw.attrs?.metadata ?? {} ) as Fields;
	const isBound = ( key: string ) =>
		isPlainObject( bindings ) && ( bindings[ key ] ?? bindings.__default );
	return Object.keys( version?.attributes ?? {} ).filter(
		( key ) => isBound( key ) && ! typeOf( raw )!.attributes?.[ key ]
	);
}

/** Names each loss, as the object of a sentence. */
export function findLosses( raw: RawBlock, parsed: Parsed ): string[] {
	const reading = readAsStored( raw, parsed.version );
	// Visitors get the stored inner blocks, whether or not the old `save` had a place for them.
	const verdict = judge( raw, { ...reading, savesInnerBlocks: raw.innerBlocks.length > 0 } );
	if ( ! reading.values || verdict.kind === 'invalid' ) {
		throw new Error( 'its versions cannot be compared' );
	}
	const losses = [
		...verdict.losses,
		...adoptedClasses( raw, parsed ),
		...unreadValues( raw, parsed ),
	];
	const bindings = boundAndGone( raw, parsed ).map( ( key ) => `the binding of ${ key }` );
	return [ ...new Set( [ ...losses.map( describeLoss ), ...bindings ] ) ];
}
