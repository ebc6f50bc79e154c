/** Renders the `edit` of samples, and notes which throw. */
import type { Fields } from '../../shared/values';
import { wp, type Block } from '../../platform/wordpress';
import { useMiddleware } from '../../platform/wordpress/core-data';
import {
	blocksAndControls,
	putInEditor,
	react,
	rememberResolutions,
	removeEditorUi,
} from '../../platform/wordpress/editor-ui';
import { parseSilently, splitIntoRawBlocks, withoutLoggers } from '../../platform/wordpress/markup';
import type { Harm } from './protocol';

/** Rendering costs far more than saving, so only this many samples of a block type are opened. */
const MAX_OPENED = 24;
/** A sample's made-up addresses lead nowhere, and an example's are other people's servers. */
const NO_REQUESTS =
	"img-src 'none'; media-src 'none'; frame-src 'none'; object-src 'none'; connect-src 'self'";

interface Opened {
	post: number;
	block: Block;
}

/** By client id. A fault outside of any block has none. */
const errors = new Map< unknown, unknown >();
let Boundary: unknown;
let forgetRequests: ( () => void ) | undefined;

/** The editor catches what an `edit` throws, and tells nobody. So our boundary goes inside its own. */
export function watchEdits(): void {
	const wrap = ( Edit: unknown ) => ( props: Fields ) =>
		guarded( props.clientId, react().createElement( Edit, props ) );
	const priority = Number.MAX_SAFE_INTEGER;
	wp().hooks!.addFilter( 'editor.BlockEdit', 'wp-block-refresh/check', wrap, priority );
}

function guarded( id: unknown, children: unknown ): unknown {
	Boundary ??= class extends react().Component {
		state = { hasThrown: false };
		static getDerivedStateFromError = () => ( { hasThrown: true } );
		componentDidCatch( error: unknown ) {
			errors.set( this.props.id, error );
		}
		render() {
			return this.state.hasThrown ? null : this.props.children;
		}
	};
	return react().createElement( Boundary, { id }, children );
}

/** Both versions must render the same state, so neither gets an answer to a request. */
async function takeOverPage(): Promise< void > {
	useMiddleware( () => new Promise( () => {} ) );
	const policy = { httpEquiv: 'Content-Security-Policy', content: NO_REQUESTS };
	document.head.append( Object.assign( document.createElement( 'meta' ), policy ) );
	await removeEditorUi();
	forgetRequests = rememberResolutions();
}

/** Mounts blocks together, and then selects two of them: the plainest, and the fullest. */
async function render( blocks: Block[] ): Promise< void > {
	const { createRoot, flushSync } = react();
	const container = document.body.appendChild( document.createElement( 'div' ) );
	// Laying blocks out would cost as much again.
	container.style.display = 'none';
	const root = createRoot( container );
	const step = async ( change: () => void ) => {
		withoutLoggers( [ 'error', 'warn' ], () => flushSync( change ) );
		// Effects may have set state, or queued the blocks of a template.
		await new Promise( ( resolve ) => setTimeout( resolve ) );
	};
	errors.clear();
	// Otherwise a block would show only a spinner, if an earlier one had asked for the same data.
	forgetRequests!();
	putInEditor( blocks );
	await step( () => root.render( guarded( undefined, blocksAndControls() ) ) );
	const { selectBlock } = wp().data!.dispatch( 'core/block-editor' )!;
	for ( const { clientId } of new Set( [ blocks[ 0 ], blocks.at( -1 )! ] ) ) {
		await step( () => selectBlock( clientId ) );
	}
	root.unmount();
	container.remove();
}

async function findCrashes( opened: Opened[] ): Promise< Array< Opened & { error: unknown } > > {
	await render( opened.map( ( it ) => it.block ) );
	if ( errors.has( undefined ) && opened.length > 1 ) {
		// One of them took the others down with it.
		const crashes = [];
		for ( const one of opened ) {
			crashes.push( ...( await findCrashes( [ one ] ) ) );
		}
		return crashes;
	}
	return opened.flatMap( ( it ) =>
		[ it.block.clientId, undefined ]
			.filter( ( id ) => errors.has( id ) )
			.slice( 0, 1 )
			.map( ( id ) => ( { ...it, error: errors.get( id ) } ) )
	);
}

export async function open( samples: string[] ): Promise< Harm[] > {
	if ( ! forgetRequests ) {
		await takeOverPage();
	}
	const byType = new Map< string, Opened[] >();
	samples.forEach( ( sample, post ) => {
		const [ block ] = parseOrNothing( sample );
		if ( block?.isValid && block.name !== wp().blocks!.getUnregisteredTypeHandlerName() ) {
			byType.set( block.name, [ ...( byType.get( block.name ) ?? [] ), { post, block } ] );
		}
	} );
	const harms: Harm[] = [];
	for ( const all of byType.values() ) {
		// The samples that matter most come first.
		const opened = all
			.slice( 0, MAX_OPENED )
			.sort( ( a, b ) => samples[ a.post ].length - samples[ b.post ].length );
		for ( const { post, block, error } of await findCrashes( opened ) ) {
			harms.push( {
				block: block.name,
				kind: 'crashes',
				message: 'throws when the editor shows it',
				post,
				input: samples[ post ],
				difference: [ String( error ).split( '\n' )[ 0 ] ],
			} );
		}
	}
	return harms;
}

/** `judge` reports a sample that cannot be parsed. */
function parseOrNothing( sample: string ): Block[] {
	try {
		return parseSilently( splitIntoRawBlocks( sample ) );
	} catch {
		return [];
	}
}
