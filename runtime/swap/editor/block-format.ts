/**
 * A block format is all the code that turns attributes into markup and back, at one moment. Earlier
 * formats stay usable, since attributes only make sense to the code that they were made for.
 */
import {
	withIncomingComponents,
	type ComponentVersions,
} from '../../platform/react/component-versions';
import { thePage } from '../../shared/page';
import { isEqual } from '../../shared/values';
import {
	hasSameFilters,
	readBlockCode,
	withBlockCode,
	type BlockCode,
} from '../../platform/wordpress/markup';
import { componentsSavedBy, followRefreshes, saveWithComponents } from './refreshed-save';

declare module '../../shared/page' {
	interface Page {
		/** A library has given other scripts a component, which has been replaced since. */
		sharesComponents: boolean;
	}
}

export interface BlockFormat extends BlockCode {
	components: ComponentVersions;
	/** How many updates had ended before it. */
	generation: number;
	/** For each block type that an update may have changed, the generation that this last began. */
	changedIn: ReadonlyMap< string, number >;
}

// The editor caches parsed patterns where we cannot see them, so a block may enter it in a format
// that no open block was ever in.
const RECENT_FORMATS = 8;

/** The block types that tracked calls have registered. */
const ownNames = new Set< string >();
const formatsInUse = new Set< BlockFormat >();
let recentFormats: BlockFormat[] = [];
let isHeld = false;
let current: BlockFormat = {
	types: {},
	filters: [],
	components: new Map(),
	generation: 0,
	changedIn: new Map(),
};

export function watchSaveOf( name: string ): void {
	ownNames.add( name );
}

export const ownBlockNames = (): string[] => [ ...ownNames ];

/** Whether this block's `save` may render a component that an update has replaced. */
const isFollowed = ( name: string ) =>
	ownNames.has( name ) || ( !! thePage().sharesComponents && ! name.startsWith( 'core/' ) );

/** The format of the open blocks. During an update, that is the one from before it. */
export function currentFormat(): BlockFormat {
	const code = isHeld ? current : readBlockCode();
	if ( code.types !== current.types || ! hasSameFilters( code, current ) ) {
		current = { ...current, ...code };
	}
	return current;
}

/** Keeps the current format while an update takes block types out and puts others in. */
export function holdFormat(): BlockFormat {
	currentFormat();
	isHeld = true;
	return current;
}

/** Makes sure that `knownFormats` keeps listing the current format. */
export function keepFormat(): BlockFormat {
	formatsInUse.add( currentFormat() );
	return current;
}

/** The formats that blocks of this type may be in, the newest first. */
export function knownFormats( name: string ): BlockFormat[] {
	const formats = [ ...formatsInUse, ...recentFormats, current ].sort(
		( a, b ) => a.generation - b.generation
	);
	const byLastChange = new Map(
		formats
			.filter( ( it ) => it.types[ name ] )
			.map( ( it ) => [ it.changedIn.get( name ), it ] )
	);
	return [ ...byLastChange.values() ].reverse();
}

/** The format that the page has if the open update ends as it stands. */
export function nextFormat( { takesComponents }: { takesComponents: boolean } ): BlockFormat {
	const code = readBlockCode();
	const components = takesComponents
		? withIncomingComponents( current.components )
		: current.components;
	if ( components.size ) {
		const names = Object.keys( code.types ).filter( isFollowed );
		names.flatMap( ( name ) => code.types[ name ] ?? [] ).forEach( followRefreshes );
	}
	const filtersDiffer = ! hasSameFilters( code, current );
	const generation = current.generation + 1;
	const changedIn = new Map( current.changedIn );
	for ( const name of Object.keys( { ...current.types, ...code.types } ) ) {
		const mayDiffer =
			filtersDiffer ||
			( components !== current.components && isFollowed( name ) ) ||
			! isEqual( code.types[ name ], current.types[ name ] );
		if ( mayDiffer ) {
			changedIn.set( name, generation );
		}
	}
	return { ...code, components, generation, changedIn };
}

/** @return The block types that may parse or save differently than in the previous format. */
export function adoptFormat( format: BlockFormat ): string[] {
	const { generation, changedIn } = format;
	const names = [ ...changedIn.keys() ].filter( ( it ) => changedIn.get( it ) === generation );
	if ( names.length ) {
		recentFormats = [ ...recentFormats, current ].slice( -RECENT_FORMATS );
	}
	current = format;
	isHeld = false;
	saveWithComponents( format.components );
	return names;
}

/** Until the first component is replaced, nothing records which ones a `save` renders. */
const savesSameComponents = ( name: string, a: ComponentVersions, b: ComponentVersions ) =>
	a === b ||
	( a.size > 0 && componentsSavedBy( name ).every( ( it ) => a.get( it ) === b.get( it ) ) );

/** Whether all that has parsed or saved blocks of this type in the one format is in the later one too. */
export const usesSameCode = ( name: string, earlier: BlockFormat, later: BlockFormat ): boolean =>
	earlier.types[ name ] === later.types[ name ] &&
	hasSameFilters( earlier, later ) &&
	savesSameComponents( name, earlier.components, later.components );

/** Runs a function in which WordPress parses and saves in this format. */
export function inFormat< Result >( format: BlockFormat, run: () => Result ): Result {
	const components = saveWithComponents( format.components );
	try {
		return withBlockCode( format, run );
	} finally {
		saveWithComponents( components );
	}
}
