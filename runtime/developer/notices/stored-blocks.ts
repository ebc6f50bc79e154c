/** Puts what a check of the site's stored blocks has found into words. */
import { adviseMigrate, adviseRename } from '../../../src/shared/renamed-block';
import { describeLoss, type Loss, type Verdict } from '../../content/verdict';
import type { Place } from '../../platform/wordpress/stored-content';
import { enumerate } from './report';

type PostId = string | number | undefined;

/** What a check found of one block type. */
export interface Finding {
	name: string;
	counts: Record< Verdict[ 'kind' ], number >;
	/** Where the blocks are that have become invalid, or have lost their type or something else. */
	places: Set< Place >;
	/** The posts with a block that has lost something. */
	harmed: Set< PostId >;
	/** The posts whose markup is not what `save` now writes. */
	outdated: Map< PostId, Place >;
	/** Where the blocks are that a deprecation brings up to date in the editor alone. */
	oldForm: Set< Place >;
	/** The attributes that those blocks have only in the editor, if PHP renders them. */
	missedByPhp: Set< string >;
	/** The first of each kind, for each attribute. */
	losses: Map< string, Loss >;
	/** The difference between the stored and the new markup of the first invalid block. */
	diff: string[];
	/** That block's old `save` fails too under the new filters, so a deprecation would not help. */
	isDueToFilter?: boolean;
	/** A new block that is like this one, which is no longer registered. */
	successor?: string;
	/** The invalid blocks that no known code could read. The other fields leave them out. */
	earlier: { count: number; places: Set< Place >; diff: string[]; isNews: boolean };
	/** Whether any block has another verdict than before. */
	hasChanged: boolean;
}

/** A mistake in the file of a template or a pattern. */
export interface FileFault {
	place: Place;
	/** What it has, as the object of a sentence. */
	problem: string;
	diff: string[];
}

export interface Message {
	/** One line. Each place in it is a link on the page. */
	parts: Array< string | Place >;
	details: string[];
	isWarning: boolean;
}

const MAX_TYPES = 3;
const MAX_PLACES = 5;
const MAX_LOSSES = 3;
const MAX_TITLE = 40;

const format = ( count: number ) => count.toLocaleString( 'en' );
export const quote = ( { title }: Place ) =>
	`"${ title.length > MAX_TITLE ? `${ title.slice( 0, MAX_TITLE ) }…` : title }"`;
export const nameOf = ( place: Place ) => place.prefix + quote( place );
export const textOf = ( { parts }: Message ) =>
	parts.map( ( it ) => ( typeof it === 'string' ? it : nameOf( it ) ) ).join( '' );

function listPlaces( places: Set< Place > ): Message[ 'parts' ] {
	const rest = places.size - MAX_PLACES;
	const items = [
		...[ ...places ].slice( 0, MAX_PLACES ),
		...( rest > 0 ? [ `${ format( rest ) } more` ] : [] ),
	];
	const separator = ( index: number ) => ( index < items.length - 1 ? ', ' : ' and ' );
	return items.flatMap( ( item, index ) => [ index ? separator( index ) : ', in ', item ] );
}

function advise( { name, counts, losses, isDueToFilter, successor }: Finding ): string[] {
	const kinds = new Set( [ ...losses.values() ].map( ( it ) => it.what ) );
	const [ hasChildren, hasOverride ] = [
		kinds.delete( 'inner blocks' ),
		kinds.delete( 'override' ),
	];
	const needsDeprecation =
		! isDueToFilter && ! name.startsWith( 'core/' ) && ( counts.invalid || kinds.size );
	const aim = counts.invalid ? 'keep them readable' : 'keep the values';
	return [
		hasChildren &&
			'To keep inner blocks, save has to write them, and any migrate to return them.',
		hasOverride &&
			'No deprecation reaches an override, so its attribute has to keep its name and type.',
		isDueToFilter && 'A filter has changed the markup, and it applies to deprecations too.',
		needsDeprecation && `To ${ aim }: npx wp-block-refresh deprecate ${ name }`,
		successor && adviseRename( name, successor ),
	].filter( ( it ) => typeof it === 'string' );
}

/** A deprecation runs only in the editor. */
function describeOldForm( places: Set< Place > ): string {
	const arePosts = [ ...places ].every( ( it ) => ! it.prefix );
	const noun = arePosts ? 'post' : 'place';
	return places.size === 1
		? `1 ${ noun } serves the old form until it is saved again`
		: `${ format( places.size ) } ${ noun }s serve the old form until each is saved again`;
}

export function describeFinding( finding: Finding ): Message {
	const { name, counts, places, oldForm, missedByPhp, losses, diff, earlier } = finding;
	const { valid, migrated, lost, invalid, unregistered } = counts;
	const tally = Object.entries( {
		valid,
		migrated,
		'with a loss': lost,
		invalid,
		'no longer registered': unregistered,
	} )
		.filter( ( [ , count ] ) => count )
		.map( ( [ verdict, count ] ) => `${ format( count ) } ${ verdict }` );
	const lossList = [ ...losses.values() ].map( describeLoss );
	const rest = lossList.splice( MAX_LOSSES ).length;
	const details = [
		lossList.length > 0 &&
			`Lost: ${ lossList.join( ', ' ) }${ rest ? ` and ${ rest } more` : '' }`,
		...diff,
		...advise( finding ),
		places.size > 0 && oldForm.size > 0 && describeOldForm( oldForm ),
		missedByPhp.size > 0 &&
			`Until then, render.php gets the stored attributes, and misses ${ enumerate( [ ...missedByPhp ] ) }`,
		...( oldForm.size ? adviseMigrate( name ) : [] ),
		earlier.count > 0 && `Invalid before your changes: ${ format( earlier.count ) } more`,
	].filter( ( it ) => typeof it === 'string' );
	const all = earlier.count ? 'these' : 'all';
	const ending = places.size
		? listPlaces( places )
		: [
				`, so ${ all } are ${ migrated ? 'readable' : 'valid again' }`,
				oldForm.size ? `, but ${ describeOldForm( oldForm ) }` : '',
			];
	const parts = [ `${ name }: ${ tally.join( ', ' ) }`, ...ending ];
	return { parts, details, isWarning: places.size > 0 || missedByPhp.size > 0 };
}

/** The code that wrote these blocks is not at hand, as after a `git pull`. */
export const describeEarlier = ( { name, earlier }: Finding ): Message => ( {
	parts: [
		`${ name }: ${ format( earlier.count ) } invalid from before your changes`,
		...listPlaces( earlier.places ),
	],
	details: [
		...earlier.diff,
		`If an earlier commit wrote them: npx wp-block-refresh deprecate ${ name } --from <commit>`,
	],
	isWarning: true,
} );

export const describeFault = ( { place, problem, diff }: FileFault ): Message => ( {
	parts: [ 'Mistake in ', place, `: it has ${ problem }` ],
	details: diff,
	isWarning: true,
} );

/** A filter can change the markup of every block. Then the project's own come first. */
export function shorten( messages: Message[] ): Message[] {
	const rank = ( it: Message ) =>
		Number( ! it.isWarning ) * 2 + Number( textOf( it ).startsWith( 'core/' ) );
	const shown = messages.toSorted( ( a, b ) => rank( a ) - rank( b ) );
	const rest = shown.splice( MAX_TYPES );
	const subjects = rest.map( ( { parts: [ start, place ] } ) =>
		typeof place === 'object' ? nameOf( place ) : String( start ).split( ':' )[ 0 ]
	);
	const names = enumerate( [ ...new Set( subjects ) ] );
	const isWarning = rest.some( ( it ) => it.isWarning );
	const parts = [ `${ isWarning ? 'Also affected' : 'Also readable' }: ${ names }` ];
	return rest.length ? [ ...shown, { parts, details: [], isWarning } ] : shown;
}
