// Says what in a config makes saves slower than they could be, and what to do about it.
import type { Compiler } from 'webpack';
import { nameOfPlugin } from '../../../project/wp-scripts';
import type { Logger } from '../../../server';
import type { SourceFolders } from '../compile/source-folders';
import { isRspack } from '../target';

/** A longer wait for further files would be felt. */
const MAX_WAIT_MS = 20;
const ONLY_IN_RELEASES = "If only a release needs it, add it only when NODE_ENV is 'production'.";

const LINES = {
	unknownPlugin: ( name: string ) =>
		`Builds take longer, because the config has ${ name }, which may need every file to be made each time. ${ ONLY_IN_RELEASES }`,
	rewrites: () =>
		`Each save waits for the whole build, because a plugin of the config rewrites scripts. ${ ONLY_IN_RELEASES }`,
	fullHash: () =>
		'Each save waits for the whole build, because a file has [fullhash] in its name. Use [contenthash].',
	packages: () =>
		'Each save searches for blocks again, because the source folder holds a node_modules folder. Keep the two apart.',
	aggregateTimeout: ( time: string ) =>
		`Each save waits ${ time } ms, because the config sets watchOptions.aggregateTimeout. Remove that.`,
	noCache: () =>
		'Each save builds every module, because the config sets cache: false. Remove that.',
};

export type SayWhySlow = ( cause: keyof typeof LINES, detail?: string ) => void;

/** By logger, which all the configs of a dev server share. */
const said = new WeakMap< Logger, Set< string > >();

function describe( plugin: unknown ): string {
	const name = nameOfPlugin( plugin );
	return /^(|function|Object)$/.test( name ) ? 'a plugin of its own' : name;
}

/** @return What says a cause that only a later build shows. Each line is printed once. */
export function explainSlowSettings(
	compiler: Compiler,
	logger: Logger,
	{ unknown, sources }: { unknown: unknown[]; sources: SourceFolders }
): SayWhySlow {
	const lines = said.get( logger ) ?? new Set();
	said.set( logger, lines );
	const say: SayWhySlow = ( cause, detail = '' ) => {
		const line = LINES[ cause ]( detail );
		if ( ! lines.has( line ) ) {
			lines.add( line );
			logger.info( `[block-refresh] ${ line }` );
		}
	};

	// A build on Rspack that gives way to webpack does not get this far.
	let isFirst = true;
	compiler.hooks.afterEmit.tap( 'BlockRefresh', () => {
		if ( ! isFirst ) {
			return;
		}
		isFirst = false;
		const { cache, watchOptions } = compiler.options;
		const { aggregateTimeout = 0 } = watchOptions;
		if ( unknown.length ) {
			say( 'unknownPlugin', [ ...new Set( unknown.map( describe ) ) ].join( ' and ' ) );
		}
		if ( ! sources.isListed ) {
			say( 'packages' );
		}
		if ( aggregateTimeout > MAX_WAIT_MS ) {
			say( 'aggregateTimeout', String( aggregateTimeout ) );
		}
		if ( cache === false && ! isRspack( compiler ) ) {
			say( 'noCache' );
		}
	} );
	return say;
}
