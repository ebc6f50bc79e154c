/** A sample is a list of choices, so that it can be combined with others, and made smaller. */
import { cloneData, type Fields } from '../../../shared/values';
import type { Block } from '../../../platform/wordpress';
import { allShapes, filled, isSparse, ITEM, leafValues, type Shape } from './shape';

/** One value for one part of the attributes, or with no shape, the inner blocks. */
export interface Choice {
	shape?: Shape;
	value: unknown;
}

/** What no choice sets has its default. Of two choices for the same part, the later one wins. */
export type Recipe = Choice[];

export interface Input {
	attributes: Fields;
	innerBlocks: Block[];
}

export function choicesIn( root: Shape ): Choice[] {
	return allShapes( root ).flatMap( ( shape ) => {
		const item = shape.fields.get( ITEM );
		let values = shape.fields.size ? [ filled( shape ) ] : leafValues( shape );
		if ( item ) {
			values.push( [ filled( item ), filled( item ) ], [] );
		} else if ( shape.fields.size && isSparse( shape ) ) {
			values = [];
		} else if ( shape.path.length > 1 && ! isSparse( shape ) && shape.path.at( -1 ) !== ITEM ) {
			values = [ ...values, undefined ];
		}
		const isDefault = ( value: unknown ) =>
			shape.path.length === 1 &&
			JSON.stringify( value ) === JSON.stringify( shape.schema.default );
		return values
			.filter( ( it ) => ! isDefault( it ) )
			.map( ( value ) => ( { shape, value } ) );
	} );
}

export function inputOf( root: Shape, recipe: Recipe ): Input {
	const input: Input = { attributes: {}, innerBlocks: [] };
	for ( const { shape, value } of recipe ) {
		if ( ! shape ) {
			input.innerBlocks = value as Block[];
			continue;
		}
		let [ holder, at ] = [ input.attributes, root ];
		for ( const key of shape.path.slice( 0, -1 ) ) {
			at = at.fields.get( key )!;
			const part = holder[ key ];
			if ( typeof part !== 'object' || ! part || ! Object.keys( part ).length ) {
				holder[ key ] = ( isSparse( at ) ? undefined : filled( at ) ) ?? {};
			}
			holder = holder[ key ] as Fields;
		}
		holder[ shape.path.at( -1 )! ] = cloneData( value );
	}
	return input;
}

/** Drops each choice that `holds` does not need: by halves first, as it seldom needs many. */
export function shrink( recipe: Recipe, holds: ( smaller: Recipe ) => boolean ): Recipe {
	for ( let size = recipe.length; size > 1; ) {
		size = Math.ceil( size / 2 );
		for ( let start = 0; start < recipe.length; ) {
			const smaller = recipe.toSpliced( start, size );
			if ( holds( smaller ) ) {
				recipe = smaller;
			} else {
				start += size;
			}
		}
	}
	return recipe;
}
