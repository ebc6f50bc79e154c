/** One version of a block, the current one or a deprecation, as something that writes markup. */
import type { Fields } from '../../../shared/values';
import { wp, type Block, type BlockType } from '../../../platform/wordpress';
import {
	parseSilently,
	readBlockCode,
	splitIntoRawBlocks,
	withBlockCode,
	type BlockCode,
} from '../../../platform/wordpress/markup';
import { inputOf, type Recipe } from './recipe';
import { allShapes, filled, learn, shapeOf, watched, type Shape } from './shape';

/** What a deprecation does not inherit from its block. */
const OWN_TO_A_VERSION = [
	'attributes',
	'supports',
	'save',
	'migrate',
	'isEligible',
	'apiVersion',
];
/** Each round can look one level deeper into an attribute. */
const MAX_ROUNDS = 6;

export interface Example {
	name: string;
	attributes?: Fields;
	innerBlocks?: Example[];
}

export class Version {
	readonly shape: Shape;
	private readonly registered = readBlockCode();
	private readonly code: BlockCode;

	constructor(
		readonly type: BlockType,
		readonly isDeprecation: boolean,
		examples: Example[]
	) {
		const { types, filters } = this.registered;
		this.code = { types: { ...types, [ type.name ]: type }, filters };
		this.shape = shapeOf( type );
		examples.forEach( ( it ) => learn( this.shape, it.attributes ) );
		this.watchSave();
	}

	/** Saves the block with all its attributes set until `save` reads nothing new. */
	private watchSave(): void {
		const { createBlock, getSaveContent } = wp().blocks!;
		const unfiltered = { ...this.code, filters: this.code.filters.map( () => [] ) };
		const save = ( values: Fields ) => {
			try {
				const { attributes } = createBlock( this.type.name, values );
				getSaveContent( this.type, watched( this.shape, attributes ) as Fields );
			} catch {
				// What it has read so far is noted, and the next round has more to give it.
			}
		};
		for ( let [ round, size ] = [ 0, -1 ]; round < MAX_ROUNDS; round++ ) {
			const shapes = allShapes( this.shape );
			if ( size === shapes.length ) {
				return;
			}
			size = shapes.length;
			const full = filled( this.shape ) as Fields;
			const without = ( left: ( key: string ) => boolean ) =>
				Object.fromEntries( Object.entries( full ).filter( ( [ key ] ) => ! left( key ) ) );
			const isFlag = ( key: string ) => typeof full[ key ] === 'boolean';
			const hasDefault = ( key: string ) => 'default' in this.shape.fields.get( key )!.schema;
			const isPlain = ( key: string ) => typeof full[ key ] !== 'object';
			withBlockCode( unfiltered, () =>
				[
					full,
					without( isFlag ),
					without( ( key ) => isFlag( key ) || ( isPlain( key ) && hasDefault( key ) ) ),
					without( isPlain ),
				].forEach( save )
			);
		}
	}

	private withBlock< Result >( recipe: Recipe, run: ( block: Block ) => Result ) {
		const { attributes, innerBlocks } = inputOf( this.shape, recipe );
		try {
			return withBlockCode( this.code, () =>
				run( wp().blocks!.createBlock( this.type.name, attributes, innerBlocks ) )
			);
		} catch {
			// A made-up value need not suit the block.
			return undefined;
		}
	}

	/** What `save` writes. Undefined if it throws, or shows that a value was of the wrong kind. */
	html( recipe: Recipe ): string | undefined {
		const html = this.withBlock( recipe, ( { attributes, innerBlocks } ) =>
			wp().blocks!.getSaveContent( this.type, attributes, innerBlocks )
		);
		return recipe.length && /NaN|\[object Object]/.test( html ?? '' ) ? undefined : html;
	}

	/** What a post stores. */
	markup = ( recipe: Recipe ): string | undefined =>
		this.withBlock( recipe, ( block ) => wp().blocks!.serialize( [ block ] ) );

	/** Whether the block, as the page has it, finds this markup valid. */
	readsBack( markup: string ): boolean {
		try {
			const [ block, ...others ] = parseSilently( splitIntoRawBlocks( markup ) );
			return block.name === this.type.name && !! block.isValid && ! others.length;
		} catch {
			return false;
		}
	}
}

export function examplesOf( type: BlockType ): Example[] {
	const variations = ( type.variations ?? [] ) as Array< Example & { example?: Example } >;
	return [ type.example, ...variations.flatMap( ( it ) => [ it, it.example ] ) ].filter(
		( it ): it is Example => typeof it === 'object' && !! it
	);
}

export function versionsOf( type: BlockType ): Version[] {
	const inherited = Object.entries( type ).filter(
		( [ key ] ) => ! OWN_TO_A_VERSION.includes( key )
	);
	const older = ( type.deprecated ?? [] ).map(
		( it ) => ( { attributes: {}, ...Object.fromEntries( inherited ), ...it } ) as BlockType
	);
	return [ type, ...older ].map( ( it ) => new Version( it, it !== type, examplesOf( type ) ) );
}
