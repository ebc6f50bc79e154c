/**
 * Looks for a small set of samples that shows all that one version of a block can write. Saving is
 * cheap and judging is not, so it tries many combinations and keeps those that write something new.
 */
import type { Literal } from '../protocol';
import { createBlocks, innerBlocksFor } from './inner-blocks';
import { choicesIn, shrink, type Choice, type Recipe } from './recipe';
import { allShapes, filled, type Shape } from './shape';
import { typesOf } from './values';
import type { Example, Version } from './version';

/** Saves for one version, so that a block with hundreds of attributes still takes seconds. */
const MAX_SAVES = 8000;
const MIXES_PER_CHOICE = 6;
/** Mixes that are kept whatever they write, since the new version may tell more cases apart. */
const KEPT_MIXES = 6;
const KEPT_EXAMPLES = 3;
/** Values that no code compares with. One of the numbers is on each side of a threshold. */
const NEUTRALS = [ 'qzx', 7919, 0.7919 ];

/** Each tag with its neighbour, each attribute with its tag, and each class, style and text. */
function featuresOf( html: string ): string[] {
	const features = html ? [] : [ '' ];
	let previous = '';
	for ( const [ , tag, attributes, text ] of html.matchAll( /<([^\s>]+)([^>]*)>|([^<]+)/g ) ) {
		features.push( text ?? `${ previous }>${ tag }` );
		previous = tag ?? previous;
		for ( const [ , name, value = '' ] of attributes?.matchAll( /([^\s=]+)(?:="([^"]*)")?/g ) ??
			[] ) {
			const parts = value.split( { class: ' ', style: ';' }[ name ] ?? '"' );
			features.push( `${ tag } ${ name }`, ...parts.map( ( it ) => `${ name }=${ it }` ) );
		}
	}
	return features;
}

const isSupport = ( { shape }: Choice ) => Number( !! shape?.isSupport && ! shape.isReadBySave );

export class Search {
	/** By their markup. */
	readonly samples = new Map< string, Recipe >();
	private readonly readsBack = new Map< string, boolean >();
	private readonly choices: Choice[];
	/** Recipes that set everything, in ways that open different branches. */
	private readonly contexts: Recipe[];
	private saves = 0;
	private seed = 1;

	/** @param features What the samples of any version of this block write, or could not. */
	constructor(
		readonly version: Version,
		examples: Example[],
		private readonly features: Set< string >
	) {
		const { shape: root, type, isDeprecation } = version;
		const children = innerBlocksFor( type ).map( ( value ) => ( { value } ) );
		const all = [ ...root.fields.values() ].map( ( it ) => ( {
			shape: it,
			value: filled( it ),
		} ) );
		const full = this.usablePart( [
			...all.filter( ( it ) => it.value !== undefined ),
			children[ 0 ],
		] );
		const unflagged = full.filter( ( it ) => typeof it.value !== 'boolean' );
		const usual = unflagged.filter(
			( { shape, value } ) => typeof value === 'object' || ! shape?.schema.default
		);
		const shown = examples.map( ( { attributes = {}, innerBlocks } ): Recipe => [
			...all
				.filter( ( { shape } ) => shape.path[ 0 ] in attributes )
				.map( ( { shape } ) => ( { shape, value: attributes[ shape.path[ 0 ] ] } ) ),
			{ value: createBlocks( innerBlocks ) },
		] );
		// The block's own attributes come first, as only the first samples are opened in the editor.
		this.choices = [ ...children, ...choicesIn( root ) ].sort(
			( a, b ) => isSupport( a ) - isSupport( b )
		);
		this.contexts = [ usual, unflagged, full ];

		// A full sample writes so much that the smaller ones would seem to have nothing new.
		[ [], usual, full ].forEach( ( it ) => this.keep( it, isDeprecation ) );
		if ( ! isDeprecation ) {
			shown.slice( 0, KEPT_EXAMPLES ).forEach( ( it ) => this.keep( it, false ) );
		}
		this.addChoices( this.choices );
		for ( const { shape } of isDeprecation ? [] : usual ) {
			if ( shape?.isReadBySave ) {
				this.keepVariant( without( usual, shape ) );
			}
		}
		shown.forEach( ( it ) => this.keepIfNew( it ) );
		this.mix();
		const own = this.choices.filter( ( it ) => it.shape && ! isSupport( it ) );
		for (
			let count = 0;
			! isDeprecation && count < Math.min( KEPT_MIXES, own.length - 2 );
			count++
		) {
			this.keep( this.randomRecipe( 0.5 ), false );
		}
	}

	/** One made-up value that does not suit the block must not spoil every full sample. */
	private usablePart( recipe: Recipe ): Recipe {
		const isUsable = ( it: Recipe ) => this.markupOf( it ) !== undefined;
		if ( isUsable( recipe ) ) {
			return recipe;
		}
		const part = recipe.reduce< Recipe >(
			( kept, choice ) => ( isUsable( [ ...kept, choice ] ) ? [ ...kept, choice ] : kept ),
			[]
		);
		return part.length ? part : recipe;
	}

	/** Undefined unless the block saves it and reads it back. */
	private markupOf( recipe: Recipe ): string | undefined {
		const markup =
			this.version.html( recipe ) === undefined ? undefined : this.version.markup( recipe );
		if ( markup && ! this.readsBack.has( markup ) ) {
			this.readsBack.set( markup, this.version.readsBack( markup ) );
		}
		return markup && this.readsBack.get( markup ) ? markup : undefined;
	}

	private html( recipe: Recipe ): string | undefined {
		return this.saves++ < MAX_SAVES ? this.version.html( recipe ) : undefined;
	}

	/** @param counts Whether what it writes is no longer new. */
	private keep( recipe: Recipe, counts = true ): boolean {
		const markup = this.markupOf( recipe );
		if ( ! markup ) {
			return false;
		}
		this.samples.set( markup, recipe );
		if ( counts ) {
			featuresOf( this.version.html( recipe ) ?? '' ).forEach( ( it ) =>
				this.features.add( it )
			);
		}
		return true;
	}

	/** Keeps the smallest recipe for each new thing that this one writes. */
	private keepIfNew( recipe: Recipe ): void {
		const featuresFor = ( it: Recipe ) => {
			const html = this.html( it );
			return html === undefined ? [] : featuresOf( html );
		};
		for ( const feature of featuresFor( recipe ) ) {
			if ( ! this.features.has( feature ) ) {
				const small = shrink( recipe, ( it ) => featuresFor( it ).includes( feature ) );
				// A block may read back only once some attribute is set that the feature does not need.
				[ small, [ ...this.contexts[ 0 ], ...small ], recipe ].some( ( it ) =>
					this.keep( it )
				);
				this.features.add( feature );
			}
		}
	}

	/** One value can switch off what another writes, and nothing new would show for that. */
	private keepVariant( recipe: Recipe ): void {
		const html = this.html( recipe );
		const written = new Set( featuresOf( html ?? '' ) );
		const isLeftOut = ( feature: string ) =>
			/^class=|^[^=]*$/.test( feature ) && ! written.has( feature );
		if ( html && featuresOf( this.html( this.contexts[ 0 ] ) ?? '' ).some( isLeftOut ) ) {
			this.keep( recipe, false );
		}
	}

	/** Each choice alone, and if that writes nothing else, with what it needs to make a difference. */
	private addChoices( choices: Choice[] ): void {
		for ( const choice of choices ) {
			if ( this.version.isDeprecation ) {
				// Its `save` is not meant to change, so it gets samples only for markup of its own.
				if ( ! isSupport( choice ) ) {
					this.keepIfNew( [ ...this.contexts[ 0 ], choice ] );
				}
				continue;
			}
			const matters = ( context: Recipe ) => {
				const html = this.html( [ ...context, choice ] );
				return html !== undefined && html !== this.html( context );
			};
			if ( ! this.keep( [ choice ] ) || ! matters( [] ) ) {
				const others = this.contexts.map( ( it ) => without( it, choice.shape ) );
				const context = [ ...others, ...this.contexts ].find( matters );
				if ( context && ! this.keep( [ ...shrink( context, matters ), choice ] ) ) {
					this.keep( [ ...context, choice ] );
				}
			}
			if ( choice.shape?.isReadBySave ) {
				this.keepVariant( [ ...this.contexts[ 0 ], choice ] );
			}
		}
	}

	/** A fixed sequence, so that every run makes the same samples. */
	private random(): number {
		this.seed = ( this.seed * 48271 ) % 0x7fffffff;
		return this.seed / 0x7fffffff;
	}

	private pick = < Item >( items: Item[] ): Item =>
		items[ Math.floor( this.random() * items.length ) ];

	private randomRecipe( share: number ): Recipe {
		const length = Math.ceil( share * Math.min( this.choices.length, 200 ) );
		return Array.from( { length }, () => this.pick( this.choices ) );
	}

	/** Random recipes, and kept ones with a few more choices, which reach deeper into a branch. */
	private mix(): void {
		const perChoice = this.version.isDeprecation && this.samples.size ? 0 : MIXES_PER_CHOICE;
		const active = this.choices.filter( ( { shape } ) => ! shape || shape.isReadBySave );
		for ( let count = 0; count < perChoice * active.length; count++ ) {
			const base =
				count % 2 || ! this.samples.size
					? this.randomRecipe( this.random() )
					: this.pick( [ ...this.samples.values() ] );
			this.keepIfNew( [ ...base, this.pick( active ), this.pick( active ) ] );
		}
	}

	/** The literals for which this part of the attributes gives other markup than for just any value. */
	private comparedWith( shape: Shape, context: Recipe, literals: Literal[] ): Literal[] {
		const types = typesOf( shape.schema ).map( ( it ) => it.replace( 'integer', 'number' ) );
		const write = ( value: Literal ) => this.html( [ ...context, { shape, value } ] );
		return NEUTRALS.filter( ( it ) => ! types.length || types.includes( typeof it ) ).flatMap(
			( neutral ) => {
				const values = literals.filter( ( it ) => typeof it === typeof neutral );
				const pattern = values.length ? write( neutral ) : undefined;
				return values.filter( ( value ) => {
					const html = write( value );
					return (
						html !== undefined &&
						html !== pattern?.replaceAll( `${ neutral }`, () => `${ value }` )
					);
				} );
			}
		);
	}

	/** The code does not say which attribute it compares with a literal, so each is tried. */
	addLiterals( literals: Literal[] ): void {
		const { shape: root, isDeprecation } = this.version;
		const open = allShapes( root ).filter(
			( it ) =>
				! it.fields.size &&
				! it.schema.enum &&
				( it.isReadBySave || ( it.path.length === 1 && ! it.isSupport && ! isDeprecation ) )
		);
		const count = this.choices.length;
		for ( const context of isDeprecation ? [ this.contexts[ 0 ] ] : [ ...this.contexts, [] ] ) {
			for ( const shape of open ) {
				const known = this.choices
					.filter( ( it ) => it.shape === shape )
					.map( ( it ) => it.value );
				const untried = literals.filter(
					( it ) => ! known.includes( it ) && it !== shape.schema.default
				);
				for ( const value of new Set( this.comparedWith( shape, context, untried ) ) ) {
					this.choices.push( { shape, value } );
				}
			}
		}
		if ( this.choices.length > count ) {
			this.addChoices( this.choices.slice( count ) );
			this.mix();
		}
	}
}

const without = ( recipe: Recipe, shape: Shape | undefined ): Recipe =>
	recipe.filter( ( it ) => it.shape !== shape );
