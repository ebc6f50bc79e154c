/** What the developer reads about the site's stored blocks: in the console, the editor and the terminal. */
import { wp } from '../wordpress';
import { createRichNotice, findPostBlocks, saveOpenPost } from '../wordpress/open-post';
import type { Place } from '../wordpress/stored-content';
import { enumerate, inform, PREFIX } from './report';
import type { Send } from './terminal';

/** What a check found of one block type. */
export interface Finding {
	name: string;
	counts: Record< 'valid' | 'migrated' | 'invalid' | 'missing' | 'alreadyInvalid', number >;
	/** Where the blocks are that have become invalid, or have lost their type. */
	places: Set< Place >;
	/** By id, the posts whose markup is not what `save` now writes. */
	outdated: Map< string | number | undefined, Place >;
	/** The difference between the stored and the new markup of the first invalid block. */
	diff: string[];
	/** That block's old `save` fails too under the new filters, so a deprecation would not help. */
	isDueToFilter?: boolean;
	/** Whether any block has another verdict than before. */
	hasChanged: boolean;
}

interface Message {
	/** One line. Each place in it is a link on the page. */
	parts: Array< string | Place >;
	details: string[];
	isWarning: boolean;
}

const NOTICE = 'wp-block-refresh/site-check';
const MAX_TYPES = 3;
const MAX_PLACES = 5;
const MAX_TITLE = 40;

/** The findings that are still of interest: blocks are invalid, or the open post could be saved. */
const onShow = new Map< string, { finding: Finding; message: Message } >();
let reportedGaps = '';

export const namesOnShow = (): string[] => [ ...onShow.keys() ];

const openPostId = () => wp().data!.select( 'core/editor' )?.getCurrentPostId();
const format = ( count: number ) => count.toLocaleString( 'en' );
const quote = ( { title }: Place ) =>
	`"${ title.length > MAX_TITLE ? `${ title.slice( 0, MAX_TITLE ) }…` : title }"`;
const textOf = ( { parts }: Message ) =>
	parts.map( ( it ) => ( typeof it === 'string' ? it : it.prefix + quote( it ) ) ).join( '' );

function listPlaces( places: Set< Place > ): Message[ 'parts' ] {
	const rest = places.size - MAX_PLACES;
	const items = [
		...[ ...places ].slice( 0, MAX_PLACES ),
		...( rest > 0 ? [ `${ format( rest ) } more` ] : [] ),
	];
	const separator = ( index: number ) => ( index < items.length - 1 ? ', ' : ' and ' );
	return items.flatMap( ( item, index ) => [ index ? separator( index ) : ', in ', item ] );
}

function describe( { name, counts, places, diff, isDueToFilter }: Finding ): Message {
	const { valid, migrated, invalid, missing, alreadyInvalid } = counts;
	const tally = Object.entries( { valid, migrated, invalid, 'no longer registered': missing } )
		.filter( ( [ , count ] ) => count )
		.map( ( [ verdict, count ] ) => `${ format( count ) } ${ verdict }` );
	const details = [ ...diff ];
	if ( isDueToFilter ) {
		details.push( 'A filter has changed the markup, and it applies to deprecations too.' );
	} else if ( invalid && ! name.startsWith( 'core/' ) ) {
		details.push( `To keep them readable: npx wp-block-refresh deprecate ${ name }` );
	}
	if ( alreadyInvalid ) {
		details.push( `Already invalid when the page loaded: ${ format( alreadyInvalid ) } more` );
	}
	const all = alreadyInvalid ? 'these' : 'all';
	const ending = places.size
		? listPlaces( places )
		: [ `, so ${ all } are ${ migrated ? 'readable' : 'valid again' }` ];
	const parts = [ `${ name }: ${ tally.join( ', ' ) }`, ...ending ];
	return { parts, details, isWarning: places.size > 0 };
}

/** A filter can change the markup of every block. Then the project's own come first. */
function shorten( messages: Message[] ): Message[] {
	const rank = ( it: Message ) =>
		Number( ! it.isWarning ) * 2 + Number( textOf( it ).startsWith( 'core/' ) );
	const shown = messages.toSorted( ( a, b ) => rank( a ) - rank( b ) );
	const rest = shown.splice( MAX_TYPES );
	const names = enumerate( rest.map( ( it ) => textOf( it ).split( ':' )[ 0 ] ) );
	const isWarning = rest.some( ( it ) => it.isWarning );
	const parts = [ `${ isWarning ? 'Also affected' : 'Also readable' }: ${ names }` ];
	return rest.length ? [ ...shown, { parts, details: [], isWarning } ] : shown;
}

/** Titles and markup only ever become text nodes. */
function element( tag: string, attributes: object, ...children: Array< Node | string > ) {
	const node = document.createElement( tag );
	Object.entries( attributes ).forEach( ( [ key, value ] ) => node.setAttribute( key, value ) );
	node.append( ...children );
	return node;
}

const draw = ( { parts, details }: Message ) => [
	element(
		'div',
		{},
		...parts.flatMap( ( it ) =>
			typeof it === 'string'
				? it
				: [
						it.prefix,
						element(
							'a',
							{ href: it.url, target: '_blank', dir: 'auto' },
							quote( it )
						),
					]
		)
	),
	element(
		'pre',
		{ style: 'margin: 4px 0 4px 16px; font-size: 12px; white-space: pre-wrap' },
		details.join( '\n' )
	),
];

const removeNotice = () => wp().data!.dispatch( 'core/notices' )!.removeNotice( NOTICE );

/** A clean post's Save button is disabled, although `save` now writes other markup. */
function offersToSave() {
	const id = openPostId();
	const place = [ ...onShow.values() ]
		.map( ( { finding } ) => finding.outdated.get( id ) )
		.find( Boolean );
	// The site editor can open another post while the notice stays.
	const onClick = () => ( id === openPostId() ? saveOpenPost() : removeNotice() );
	return place && findPostBlocks()
		? [ { label: `Save ${ quote( place ) } with the new markup`, onClick } ]
		: [];
}

/** An editor's notice takes its own room above the canvas, so it covers nothing. */
function show( messages: Message[] ): void {
	const actions = offersToSave();
	const isWarning = messages.some( ( it ) => it.isWarning );
	if ( isWarning || actions.length ) {
		const style = 'overflow-wrap: anywhere';
		const content = element( 'div', { style, dir: 'ltr' }, ...messages.flatMap( draw ) );
		const options = { id: NOTICE, actions, speak: false };
		createRichNotice( isWarning ? 'warning' : 'success', content, options );
	} else {
		removeNotice();
		if ( messages.length ) {
			inform( messages.map( textOf ).join( '. ' ) );
		}
	}
}

interface Circumstances {
	/** What could not be read. */
	gaps: string[];
	/** The saved files that led to this check. */
	files: string[];
	terminal?: Send;
}

/** Says what differs from the last check, and nothing if nothing does. */
export function reportFindings(
	findings: Finding[],
	{ gaps, files, terminal }: Circumstances
): void {
	const sizeBefore = onShow.size;
	const news = new Set< Message >();
	for ( const finding of findings ) {
		const { name, counts, outdated, hasChanged } = finding;
		const before = onShow.get( name );
		const message = describe( finding );
		const contentOf = ( it: Message ) => textOf( it ) + it.details;
		const isNews =
			message.isWarning || before?.message.isWarning
				? ! before || contentOf( describe( before.finding ) ) !== contentOf( message )
				: hasChanged;
		if ( isNews && ( message.isWarning || counts.valid || counts.migrated ) ) {
			message.parts.push( files.length ? ` (${ enumerate( files ) })` : '' );
			news.add( message );
		}
		if ( message.isWarning || ( outdated.has( openPostId() ) && ( isNews || before ) ) ) {
			onShow.set( name, { finding, message: isNews ? message : before!.message } );
		} else {
			onShow.delete( name );
		}
	}

	const gapText = gaps.length
		? `The check of stored blocks could not read ${ gaps.join( ', ' ) }`
		: '';
	const gapMessages = gapText ? [ { parts: [ gapText ], details: [], isWarning: true } ] : [];
	const hasNews = news.size > 0 || gapText !== reportedGaps;
	reportedGaps = gapText;
	for ( const message of hasNews ? [ ...shorten( [ ...news ] ), ...gapMessages ] : [] ) {
		const { details, isWarning } = message;
		const lines = [ `${ PREFIX } ${ textOf( message ) }`, ...details ];
		console[ isWarning ? 'warn' : 'info' ]( lines.join( '\n  ' ) );
		terminal?.( { text: textOf( message ), isApplied: false, details } );
	}
	if ( hasNews || onShow.size !== sizeBefore ) {
		onShow.forEach( ( { message } ) => news.add( message ) );
		show( [ ...shorten( [ ...news ] ), ...gapMessages ] );
	}
}
