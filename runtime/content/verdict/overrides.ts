/**
 * A post stores its overrides of a synced pattern by the attribute's name, outside the block that they
 * belong to. So no deprecation ever sees them.
 */
import { isPlainObject, type Fields } from '../../shared/values';
import type { RawBlock } from '../../platform/wordpress';
import { filterFields, fitsSchema } from './attribute-values';
import { typeOf } from './parse';
import type { StoredBlock } from './stored-blocks';

interface Metadata {
	name?: string;
	bindings?: Record< string, { source?: string } | undefined >;
}

/**
 * @param use     A `core/block`, whose `ref` is the id of a synced pattern.
 * @param pattern All the blocks of that pattern.
 * @return Those of them that this use overrides, each with its overrides.
 */
export function overriddenBlocks( use: RawBlock, pattern: RawBlock[] ): StoredBlock[] {
	const content = use.attrs?.content;
	if ( ! isPlainObject( content ) ) {
		return [];
	}
	return pattern.flatMap( ( raw ) => {
		const { name = '', bindings } = ( raw.attrs?.metadata ?? {} ) as Metadata;
		const isBound = ( key: string ) =>
			( bindings?.[ key ] ?? bindings?.__default )?.source === 'core/pattern-overrides';
		const values = content[ name ];
		const overrides = isPlainObject( values ) ? filterFields( values, isBound ) : {};
		return Object.keys( overrides ).length ? [ { ...raw, overrides } ] : [];
	} );
}

/** The overrides that the registered type has an attribute for. */
export function applicableOverrides( raw: StoredBlock ): Fields {
	const schemas = typeOf( raw )?.attributes ?? {};
	return filterFields(
		raw.overrides ?? {},
		( key, value ) => key in schemas && fitsSchema( value, schemas[ key ] )
	);
}
