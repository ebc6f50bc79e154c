/**
 * Applies the difference between two fetches of the editor's page, and names what it cannot apply.
 */
import { because, type Cause } from '../../../src/shared/causes';
import { CLOCK_TICK_MS, differsBeyondNoise, mayDifferByNoise } from '../../shared/noise';
import type { Save } from '../../shared/save';
import { isEqual, type Fields } from '../../shared/values';
import { delay } from '../../shared/waiting';
import { acceptChanges, attributeChanges } from '../../swap/update/context';
import { whenNotInDoubt } from '../../swap/update/trial';
import { joinUpdate } from '../../swap/update/update';
import type { ServerState } from '../../platform/wordpress/editor-page';
import { pauseStores } from '../../platform/wordpress/internals';
import { findOrphan, reviseDefinitions, reviseScriptlessBlocks } from './block-types';
import { fetchServerState } from './fetch';
import { withoutUsersChanges } from './labels';
import { reviseBindingsSources, reviseCategories, reviseStyles } from './registries';
import { addScripts, dropScripts, findNewScripts } from './scripts';
import { haveSettingsChanged, reviseSettings } from './settings';
import { reviseStylesheets } from './stylesheets';
import { fetchTemplates } from './templates';
import { fetchGlobalStyles, fetchPatternCategories, fetchPatterns, type Revision } from './theme';

export interface Comparison {
	loaded: ServerState;
	previous: ServerState;
	fresh: ServerState;
	files: string[];
	save: Save;
	/**
	 * Blocks whose definition is reset to the server's, even if that is the same as before. A hot
	 * update of their `block.json` may have given them another.
	 */
	suspects: string[];
}

export interface Outcome {
	labels: string[];
	/** Why the page is still out of date. */
	cause?: Cause;
	/** The same for a script that could not be loaded, which the next comparison tries again. */
	loadCause?: Cause;
}

/** A time or a random id differs between any two loads, so a second load tells those from an edit. */
async function fetchTwin( { loaded, previous, fresh }: Comparison ): Promise< ServerState > {
	const isInDoubt =
		mayDifferByNoise( previous.metaBoxes, fresh.metaBoxes ) ||
		[ ...fresh.inlineCode ].some( ( [ handle, code ] ) =>
			mayDifferByNoise( previous.inlineCode.get( handle ) ?? '', code )
		);
	if ( ! isInDoubt ) {
		return fresh;
	}
	await delay( CLOCK_TICK_MS );
	// A later save may have broken the site, and has its own report.
	return fetchServerState( loaded ).catch( () => fresh );
}

/** The post types, taxonomies and meta fields, which the editor reads only when it loads. */
function describeContentModel( { preloaded, postId }: ServerState ): unknown[] {
	return Object.entries( preloaded ).flatMap( ( [ path, reply ] ) => {
		if ( /^\/wp\/v2\/(types|taxonomies)\b/.test( path ) ) {
			return [ reply?.body ];
		}
		const isPost = path.endsWith( `/${ postId }?context=edit` );
		return isPost ? Object.keys( ( reply?.body as Fields ).meta ?? {} ) : [];
	} );
}

function findLeftover( { previous, fresh }: Comparison, twin: ServerState ): Cause | undefined {
	if ( fresh.unreadable.length ) {
		const parts = fresh.unreadable.join( ' or ' );
		return because( 'unreadable', parts );
	}
	const hasChanged = ( read: ( state: ServerState ) => string | undefined ) =>
		differsBeyondNoise( read( previous ) ?? '', read( fresh ) ?? '', read( twin ) );
	if ( hasChanged( ( { metaBoxes } ) => metaBoxes ) ) {
		return because( 'metaBox' );
	}
	const hasFile = ( { scripts }: ServerState, handle: string ) =>
		scripts.some( ( it ) => it.handle === handle );
	// If a script was added or removed, `addScripts` or `dropScripts` has handled its inline code
	// too.
	const handle = [ ...previous.inlineCode.keys(), ...fresh.inlineCode.keys() ].find(
		( it ) =>
			hasFile( previous, it ) === hasFile( fresh, it ) &&
			hasChanged( ( { inlineCode } ) => inlineCode.get( it ) )
	);
	if ( handle ) {
		return because( 'inlineCode', handle );
	}
	if ( ! isEqual( describeContentModel( previous ), describeContentModel( fresh ) ) ) {
		return because( 'contentModel' );
	}
	const orphan = findOrphan( previous, fresh );
	return orphan ? because( 'orphanBlock', orphan ) : undefined;
}

const store = ( revisions: Revision[] ) => revisions.flatMap( ( revise ) => revise?.() ?? [] );

/**
 * Applies what the fetched page itself contains. It is one update, so that the editor renders once.
 */
async function applyPage( comparison: Comparison, outcome: Outcome ): Promise< void > {
	const { loaded, previous, fresh, files, save, suspects } = comparison;
	const scripts = findNewScripts( previous, fresh );
	const globalStyles = await fetchGlobalStyles( previous, fresh, save );
	await whenNotInDoubt();

	const labels: string[] = [];
	let themeLabels: string[];
	const update = joinUpdate( files, save );
	update.afterCommit( ( commit ) => labels.unshift( ...commit.labels ) );
	try {
		attributeChanges();
		labels.push( ...reviseDefinitions( previous, fresh, suspects ) );
		reviseScriptlessBlocks( previous, fresh );
		reviseCategories( previous, fresh );
		reviseStyles( previous, fresh );
		labels.push( ...reviseBindingsSources( previous, fresh ) );
		acceptChanges();

		if ( haveSettingsChanged( previous, fresh ) ) {
			const changed = reviseSettings( loaded, previous, fresh );
			if ( changed ) {
				labels.push( ...changed );
			} else {
				outcome.cause = because( 'editorSettings' );
			}
		}
		themeLabels = store( globalStyles );
		labels.push( ...reviseStylesheets( loaded, previous, fresh ) );
		const dropCause = dropScripts( previous, fresh );
		outcome.cause ??= dropCause;
		if ( scripts.length ) {
			outcome.loadCause = ( await addScripts( scripts, fresh ) ) ?? undefined;
		}
	} finally {
		await update.leave();
	}
	outcome.labels.push( ...themeLabels, ...withoutUsersChanges( labels ) );
}

export async function applyServerState( comparison: Comparison ): Promise< Outcome > {
	const outcome: Outcome = { labels: [] };
	await applyPage( comparison, outcome );

	// Patterns and templates need REST requests of their own, so they come last and delay nothing
	// else.
	const { loaded, fresh, files } = comparison;
	const replies = await Promise.all( [
		fetchPatterns( fresh ),
		fetchPatternCategories( fresh ),
		fetchTemplates( loaded, fresh, files ),
	] );
	const resume = pauseStores();
	try {
		outcome.labels.push( ...store( replies.flat() ) );
	} finally {
		resume();
	}
	outcome.cause ??= findLeftover( comparison, await fetchTwin( comparison ) );
	return { ...outcome, labels: [ ...new Set( outcome.labels ) ] };
}
