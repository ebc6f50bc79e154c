// Completes what the source says of a block with what a helper, PHP or a filter adds as it runs.
import { isDeepStrictEqual } from 'node:util';
import type * as t from '@babel/types';
import type { Block } from './block';
import { Script, scriptOf } from './script';
import { suppliedBy } from './supports';
import { dataOf, entriesOf, type Data } from './values';

/** A block type as the editor has it, after every filter. */
export interface RunningSettings {
	apiVersion?: number;
	attributes?: object;
	supports?: object;
}

/**
 * The entries that the source lacks or contradicts. One that the source computes stays code, since
 * its value may depend on the site or its language.
 */
function missingFrom(
	source: t.Node | undefined,
	running: object,
	isSupplied?: ( key: string, value: Data ) => boolean
) {
	const own = source && entriesOf( source );
	const entries = ( Object.entries( running ) as [ string, Data ][] ).filter(
		( [ key, value ] ) => {
			const written = own?.get( key );
			return written
				? ! isDeepStrictEqual( dataOf( written ) ?? value, value )
				: ! isSupplied?.( key, value );
		}
	);
	return entries.length ? Object.fromEntries( entries ) : undefined;
}

export function withRunning( block: Block, running: RunningSettings ): Block {
	const { version } = block;
	const { apiVersion = 1, attributes = {}, supports = {} } = running;
	// WordPress adds these to a deprecation too. It gives none of them a default.
	const isSupplied = ( key: string, definition: Data ) =>
		suppliedBy( supports ).includes( key ) && ! ( 'default' in Object( definition ) );
	const written = version.apiVersion ? dataOf( version.apiVersion ) : 1;
	const additions = {
		apiVersion: ( written ?? apiVersion ) === apiVersion ? undefined : apiVersion,
		attributes: missingFrom( version.attributes, attributes, isSupplied ),
		supports: missingFrom( version.supports, supports ),
	};
	return { ...block, additions };
}

/** Each entry of a block's attributes or supports, unless code computes them and has not run. */
export function allOf(
	block: Block,
	key: 'attributes' | 'supports'
): Map< string, t.Node > | undefined {
	const [ source, added ] = [ block.version[ key ], block.additions[ key ] ];
	const own = source ? entriesOf( source ) : new Map< string, t.Node >();
	if ( ! added ) {
		return own;
	}
	const json = Buffer.from( JSON.stringify( added ) );
	const { root } = new Script( scriptOf( block.settings ).snapshot, 'running.json', json );
	return new Map( [ ...( own ?? [] ), ...entriesOf( root )! ] );
}
