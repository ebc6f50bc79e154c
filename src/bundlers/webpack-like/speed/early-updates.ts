// A hot update is ready long before its build is: the whole bundle still has to get its source map,
// be hashed for `.asset.php` and be written. An open page needs none of that, so after a plain edit
// it is sent the update over its socket. The build goes on when the page has applied it, since it
// would take processor time from the page, and keep this process from hearing the page's report.
import type { Compilation, Compiler, sources } from 'webpack';
import type { EarlyUpdate } from '../../../../runtime/shared/protocol';
import type { Pages } from '../../../server/pages';
import { debug } from '../../../shared/debug';
import { announce } from '../output/changes';
import { mustBeWritten } from '../output/last-good-build';
import { writerOf } from '../output/writer';
import { fileOfAsset } from '../target';
import type { PlainEdits } from './plain-edits';
import type { SayWhySlow } from './slow-settings';
import { because } from '../../../shared/causes';

interface Options {
	edits: PlainEdits;
	pages: Pages;
	/** False if the config has a plugin that we do not know, which may rewrite scripts later in the build. */
	isFinal: boolean;
	/** The comment that gives a script its source map, if it has one. */
	mapComment( source: sources.Source ): string;
	sayWhySlow: SayWhySlow;
}

const SCRIPT = /\.js($|[?#])/;
const STYLESHEET = /\.css($|[?#])/;
const PAGES_MANIFEST = /block-refresh[\w-]*[/_]runtime\./;
/** A banner, and the lines that lead to a source map. */
const OUTER_COMMENTS = /^(\s*\/\*[^]*?\*\/)+|(\n\/\/# [^\n]*)+\s*$/g;

const codeOf = ( script: string | Buffer ) => String( script ).replace( OUTER_COMMENTS, '' ).trim();

/** A page waits for the build before it loads a script, but would ask for any other new file at once. */
function findAwaitedFile( compilation: Compilation, fresh: string[] ): string | undefined {
	// The stylesheet of an entry is the exception, since only PHP links to it.
	const isOfEntry = ( name: string ) =>
		STYLESHEET.test( name ) &&
		[ ...compilation.chunks ].some( ( it ) => it.canBeInitial() && it.files.has( name ) );
	return fresh.find( ( name ) => ! SCRIPT.test( name ) && ! isOfEntry( name ) );
}

export function sendUpdatesEarly( compiler: Compiler, options: Options ): void {
	const { edits, pages, mapComment, sayWhySlow } = options;
	/** Undefined until a build has shown whether the plugins leave hot updates alone. */
	let isFinal: boolean | undefined = options.isFinal || undefined;
	let lastHash: string | undefined;
	let lastNames = new Set< string >();
	/** The scripts of this build's hot update as they were when it could have been sent, or all of the first build. */
	let early = new Map< string, string >();
	let wasSent = false;

	async function offer( compilation: Compilation, names: string[] ) {
		const from = lastHash;
		const hash = compilation.hash!;
		const fresh = names.filter( ( name ) => ! lastNames.has( name ) );
		const isUpdate = ( name: string ) =>
			compilation.getAsset( name )?.info.hotModuleReplacement;
		// Those of web workers are never read.
		const manifests = fresh.filter( ( name ) => name.endsWith( '.json' ) && isUpdate( name ) );
		const manifestFile =
			manifests.length > 1
				? manifests.find( ( name ) => PAGES_MANIFEST.test( name ) )
				: manifests[ 0 ];
		const others = fresh.filter( ( name ) => ! manifests.includes( name ) );
		const awaited = findAwaitedFile( compilation, others );
		// In an image's name, the bundlers take the hash of its content for a full hash too.
		const isStylesheet = awaited && STYLESHEET.test( awaited );
		if ( isStylesheet && compilation.getAsset( awaited )?.info.fullhash?.length ) {
			sayWhySlow( 'fullHash' );
		}
		if ( ! from || ! manifestFile || awaited ) {
			return debug(
				'pages',
				`Pages wait for the build, which has ${ awaited ?? 'no hot update' }.`
			);
		}
		const sourceOf = ( name: string ) => compilation.getAsset( name )!.source;
		const manifest: { c: string[] } = JSON.parse( String( sourceOf( manifestFile ).source() ) );
		const isListed = ( name: string ) => manifest.c.some( ( id ) => name.includes( id ) );
		const scripts = others
			.filter( isListed )
			.filter( isUpdate )
			.map( ( name ) => [ name, sourceOf( name ) ] as const );
		early = new Map(
			scripts.map( ( [ name, source ] ) => [ name, String( source.source() ) ] )
		);
		if ( ! isFinal ) {
			return debug(
				'pages',
				'Pages wait for the build, since a plugin may rewrite its update.'
			);
		}
		if ( ! pages.hashes().includes( from ) ) {
			return debug( 'pages', `No page runs ${ from }, so none gets its update early.` );
		}
		const update: EarlyUpdate = {
			from,
			manifest,
			scripts: Object.fromEntries(
				scripts.map( ( [ name, source ] ) => [
					name,
					early.get( name ) + mapComment( source ),
				] )
			),
		};
		mustBeWritten( compilation );
		wasSent = true;
		debug( 'pages', `The hot update from ${ from } is sent before its build has ended.` );
		await pages.sendEarly( hash, update );
	}

	compiler.hooks.thisCompilation.tap( 'BlockRefresh', ( compilation ) => {
		// Just after the bundler has made the update, and `keepUpdatesLean` has trimmed it.
		const stage = compiler.webpack.Compilation.PROCESS_ASSETS_STAGE_ADDITIONAL + 2;
		compilation.hooks.processAssets.tapPromise(
			{ name: 'BlockRefresh', stage },
			async ( assets ) => {
				const names = Object.keys( assets );
				early = new Map();
				wasSent = false;
				if ( ! lastHash && ! isFinal ) {
					const scripts = names.filter( ( name ) => SCRIPT.test( name ) );
					early = new Map(
						scripts.map( ( it ) => [ it, String( assets[ it ].source() ) ] )
					);
				} else if ( edits.isCurrent && isFinal !== false && ! compilation.errors.length ) {
					await offer( compilation, names );
				} else if ( lastHash && isFinal !== false ) {
					debug( 'pages', 'Pages wait for the build, since this save is no plain edit.' );
				}
				lastHash = compilation.hash;
				lastNames = new Set( names );
			}
		);
	} );

	writerOf( compiler ).add(
		'check what plugins do to scripts',
		( { compilation, files, isFirst } ) => {
			const [ rewritten ] =
				[ ...early ].find( ( [ name, text ] ) => {
					// An empty update is not written at all.
					const written = files.get( fileOfAsset( name ) )?.content;
					return written && codeOf( written ) !== codeOf( text );
				} ) ?? [];
			if ( rewritten && wasSent ) {
				const cause = because( 'rewritten' );
				announce( compilation, {
					type: 'reload',
					where: 'everywhere',
					file: rewritten,
					cause,
				} );
			}
			// A plugin that rewrites some bundle may still leave hot updates alone, which the first save shows.
			if ( early.size && ! ( isFirst && rewritten ) ) {
				isFinal = ! rewritten;
			}
			if ( isFinal === false ) {
				sayWhySlow( 'rewrites' );
			}
		}
	);
}
