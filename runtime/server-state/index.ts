/** Keeps a block editor in line with PHP and the theme's files, by asking the server again. */
import {
	advise,
	clearPhpFailure,
	reportPhpFailure,
	reportServerState,
} from '../notices/server-state';
import { reportOutOfDate, turnsDownUpdates } from '../reload';
import { bypassPreloading, hasLoaded } from '../wordpress/core-data';
import type { ServerState } from '../wordpress/editor-page';
import { applyServerState } from './apply';
import { askForServerState, PhpError, tryRendering } from './ask';
import { link, type SavedFile } from './link';

/** One save may be several files, each in a message of its own. */
const SETTLE_MS = 10;
/** By default the opcache looks at a file again after two seconds, which it counts in whole ones. */
const OPCACHE_MS = 3100;

interface Save extends SavedFile {
	/** What the first look at the server found. */
	labels?: string[];
}

let current: ServerState | undefined;
const pending: Save[] = [];
/** These stopped PHP, and are tried again along with the next save. */
const failed: Save[] = [];
/** These get a second look, because the opcache may have hidden them from the first. */
const unconfirmed: Save[] = [];
let lastSavedAt = 0;
let timer: number | undefined;
let queue = Promise.resolve();

const isRenderFile = ( { file, block }: Save ) => !! block && file.endsWith( '.php' );
/** A `block.json` may reach WordPress through `blocks-manifest.php`. */
const mayBeCached = ( { file }: Save ) => /(\.php|block\.json)$/.test( file );
const filesOf = ( saves: Save[] ) => [ ...new Set( saves.map( ( { file } ) => file ) ) ];

function schedule( delay: number ): void {
	clearTimeout( timer );
	timer = setTimeout( () => ( queue = queue.then( look ) ), delay );
}

/** The second look shows whether a cache stands between the file and the editor. */
async function adviseOnCaches( saves: Save[], labels: string[] ): Promise< void > {
	const unseen = saves.find( ( it ) => it.file.endsWith( '.php' ) && it.labels?.length === 0 );
	const unseenPattern = saves.find(
		( it ) =>
			it.file.startsWith( 'patterns/' ) &&
			it.labels &&
			! [ ...it.labels, ...labels ].includes( 'patterns' )
	);
	if ( unseen && labels.length ) {
		advise(
			`${ unseen.file } showed late, because of PHP's opcache. To see edits at once, set opcache.revalidate_freq=0.`
		);
	} else if ( unseenPattern && ( await hasLoaded( 'getBlockPatterns' ) ) ) {
		advise(
			`${ unseenPattern.file } changed no pattern. WordPress caches a theme's patterns unless WP_DEVELOPMENT_MODE is "theme" or "all".`
		);
	}
}

async function apply( saves: Save[], fresh: ServerState | undefined, isSecondLook: boolean ) {
	const loaded = link().loaded!;
	const previous = current ?? loaded;
	const files = filesOf( saves );
	const suspects = isSecondLook ? saves.flatMap( ( { block } ) => block ?? [] ) : [];
	current = fresh ?? current;
	const { labels = [], cause } = fresh
		? await applyServerState( { loaded, previous, fresh, files, suspects } )
		: {};

	// A `block.json` that a script imports was already reported by its hot update.
	if (
		labels.length ||
		( ! isSecondLook && ! cause && ! files.some( ( it ) => it.endsWith( 'block.json' ) ) )
	) {
		reportServerState( labels, files );
	}
	if ( cause ) {
		reportOutOfDate( files[ 0 ], cause );
	}
	if ( isSecondLook ) {
		await adviseOnCaches( saves, labels );
	}
	saves.forEach( ( save ) => ( save.labels = labels ) );
}

async function look(): Promise< void > {
	const isSecondLook = ! pending.length;
	const timeLeft = lastSavedAt + OPCACHE_MS - performance.now();
	if ( isSecondLook && timeLeft > 0 ) {
		return unconfirmed.length ? schedule( timeLeft ) : undefined;
	}
	const saves = isSecondLook
		? unconfirmed.splice( 0 )
		: [ ...failed.splice( 0 ), ...pending.splice( 0 ) ];
	const savedAt = lastSavedAt;
	if ( ! saves.length || turnsDownUpdates() ) {
		return;
	}
	const isOvertaken = () => savedAt !== lastSavedAt;
	try {
		bypassPreloading();
		const fresh = saves.every( isRenderFile )
			? undefined
			: await askForServerState( link().loaded! );
		const blocks = new Set( saves.filter( isRenderFile ).map( ( { block } ) => block! ) );
		await Promise.all( [ ...blocks ].map( tryRendering ) );
		if ( isOvertaken() ) {
			// This state may be older than an update that has been applied since.
			return void ( isSecondLook ? unconfirmed : pending ).unshift( ...saves );
		}
		if ( ! isSecondLook || failed.every( ( it ) => saves.includes( it ) ) ) {
			failed.length = 0;
			clearPhpFailure();
		}
		saves.forEach( ( save ) => save.refreshPreviews?.() );
		await apply( saves, fresh, isSecondLook );
	} catch ( error ) {
		const { file } = saves.at( -1 )!;
		failed.push( ...saves.filter( ( it ) => ! failed.includes( it ) ) );
		if ( isOvertaken() ) {
			return;
		} else if ( error instanceof PhpError ) {
			reportPhpFailure( file, error.message, { isRepeat: isSecondLook } );
		} else {
			// `apiFetch` may reject with the response itself.
			const { message, status } = error as Error & Response;
			const detail = message ?? `it answered with status ${ status }`;
			reportOutOfDate( file, `could not be applied (${ detail })` );
		}
	}
	if ( ! isSecondLook ) {
		unconfirmed.push(
			...saves.filter( ( it ) => mayBeCached( it ) && ! unconfirmed.includes( it ) )
		);
	}
	if ( ! isOvertaken() && unconfirmed.length ) {
		schedule( savedAt + OPCACHE_MS - performance.now() );
	}
}

export function prepareToFollowServer(): void {
	link().follow = ( saved ) => {
		pending.push( { ...saved } );
		lastSavedAt = performance.now();
		schedule( SETTLE_MS );
	};
}
