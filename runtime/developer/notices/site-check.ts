/** Shows what is new about the site's stored blocks: in the console, the editor and the terminal. */
import { wp } from '../../platform/wordpress';
import { createRichNotice, findPostBlocks, saveOpenPost } from '../../platform/wordpress/open-post';
import type { Save } from '../../shared/save';
import { enumerate, inform, PREFIX } from './report';
import {
	describeEarlier,
	describeFault,
	describeFinding,
	quote,
	shorten,
	textOf,
	type FileFault,
	type Finding,
	type Message,
} from './stored-blocks';

const NOTICE = 'wp-block-refresh/site-check';

/** The findings that are still of interest: blocks are harmed, or the open post could be saved. */
const onShow = new Map< string, { finding: Finding; message: Message } >();
/** By what they say. */
let faultsOnShow = new Map< string, Message >();
let reportedGaps = '';

export const namesOnShow = (): string[] => [ ...onShow.keys() ];
export const hasFaultsOnShow = (): boolean => faultsOnShow.size > 0;

const openPostId = () => wp().data!.select( 'core/editor' )?.getCurrentPostId();
const contentOf = ( message: Message ) => textOf( message ) + message.details;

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
	const findings = [ ...onShow.values() ].map( ( it ) => it.finding );
	const place = findings.map( ( it ) => it.outdated.get( id ) ).find( Boolean );
	const wouldLose = findings.some( ( it ) => it.harmed.has( id ) );
	// The site editor can open another post while the notice stays.
	const onClick = () => ( id === openPostId() ? saveOpenPost() : removeNotice() );
	return place && ! wouldLose && findPostBlocks()
		? [ { label: `Save ${ quote( place ) } with the new markup`, onClick } ]
		: [];
}

/** An editor's notice takes its own room above the canvas, so it covers nothing. */
function show( messages: Message[], onDismiss: () => void ): void {
	const actions = offersToSave();
	const isWarning = messages.some( ( it ) => it.isWarning );
	if ( isWarning || actions.length ) {
		const style = 'overflow-wrap: anywhere';
		const content = element( 'div', { style, dir: 'ltr' }, ...messages.flatMap( draw ) );
		const options = { id: NOTICE, actions, onDismiss, speak: false };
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
	/** A page's first check is that of a load, and the first of those in a tab names all that is wrong. */
	occasion: 'first load' | 'load' | 'change';
	/** The latest that led to it. */
	save: Save;
	onDismiss(): void;
}

const withFiles = ( message: Message, files: string[] ): Message => ( {
	...message,
	parts: [ ...message.parts, files.length ? ` (${ enumerate( files ) })` : '' ],
} );

/** @return What there is to say about this block type that has not been said. */
function takeFinding( finding: Finding, { files, occasion }: Circumstances ): Message[] {
	const { name, counts, outdated, earlier, hasChanged } = finding;
	const before = onShow.get( name );
	const plain = describeFinding( finding );
	const { isWarning } = plain;
	const isNews =
		before && ( isWarning || before.message.isWarning )
			? contentOf( describeFinding( before.finding ) ) !== contentOf( plain )
			: hasChanged || ( isWarning && occasion !== 'load' );
	const message = isNews ? withFiles( plain, files ) : ( before?.message ?? plain );
	if (
		isWarning ||
		( outdated.has( openPostId() ) && ( isNews || before || occasion !== 'change' ) )
	) {
		onShow.set( name, { finding, message } );
	} else {
		onShow.delete( name );
	}
	const namesEarlier =
		earlier.count &&
		( occasion === 'first load' || earlier.isNews ) &&
		! name.startsWith( 'core/' );
	return [
		...( isNews && ( isWarning || counts.valid || counts.migrated ) ? [ message ] : [] ),
		...( namesEarlier ? [ describeEarlier( finding ) ] : [] ),
	];
}

function takeFaults( faults: FileFault[], files: string[] ): Message[] {
	const before = faultsOnShow;
	faultsOnShow = new Map(
		faults
			.map( describeFault )
			.map( ( it ) => [
				contentOf( it ),
				before.get( contentOf( it ) ) ?? withFiles( it, files ),
			] )
	);
	return [ ...faultsOnShow ]
		.filter( ( [ key ] ) => ! before.has( key ) )
		.map( ( [ , message ] ) => message );
}

/** Says what differs from the last check, and nothing if nothing does. */
export function reportFindings(
	findings: Finding[],
	faults: FileFault[],
	circumstances: Circumstances
): void {
	const { gaps, files, save, onDismiss } = circumstances;
	const shown = () => [
		...faultsOnShow.values(),
		...[ ...onShow.values() ].map( ( it ) => it.message ),
	];
	const sizeBefore = shown().length;
	const news = [
		...takeFaults( faults, files ),
		...findings.flatMap( ( it ) => takeFinding( it, circumstances ) ),
	];

	// Where nothing was changed and nothing is claimed, a gap would only be noise at each load.
	const namesGaps = gaps.length && ( files.length || news.length || reportedGaps );
	const gapText = namesGaps
		? `The check of stored blocks could not read ${ gaps.join( ', ' ) }`
		: '';
	const gapMessages = gapText ? [ { parts: [ gapText ], details: [], isWarning: true } ] : [];
	const hasNews = news.length > 0 || gapText !== reportedGaps;
	reportedGaps = gapText;
	for ( const message of hasNews ? [ ...shorten( news ), ...gapMessages ] : [] ) {
		const { details, isWarning } = message;
		const lines = [ `${ PREFIX } ${ textOf( message ) }`, ...details ];
		console[ isWarning ? 'warn' : 'info' ]( lines.join( '\n  ' ) );
		save.report( { text: textOf( message ), details } );
	}
	if ( hasNews || shown().length !== sizeBefore ) {
		show(
			[ ...shorten( [ ...new Set( [ ...news, ...shown() ] ) ] ), ...gapMessages ],
			onDismiss
		);
	}
}
