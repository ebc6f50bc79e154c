// Puts a few lines before each entry's script, which fetch the shared runtime if no script has yet.
import path from 'node:path';
import type { Chunk, Compilation, Compiler } from 'webpack';
import type { EntryScript, Library } from '../../../../runtime/shared/entry-script';
import { shortHash } from '../../../shared/file-state';
import { runtimeFile, runtimeName } from '../compile/shared-runtime';
import { isSplitInProduction } from '../compile/split-chunks';
import { fileOfAsset, type Target } from '../target';
import { writerOf } from './writer';

/** That of the runtime's own notes. */
const NOTE_STYLE =
	'position:fixed;z-index:2147483646;top:6px;left:50%;translate:-50%;max-width:600px;padding:10px 14px;' +
	'border-left:4px solid #f0b849;background:#1e1e1e;color:#fff;font:13px/1.4 system-ui;overflow-wrap:anywhere';

/**
 * The request is synchronous so that the script runs exactly when it does in production: before
 * its inline scripts, the scripts that depend on it, and `DOMContentLoaded`. webpack finds the
 * build folder from the running script's `src`.
 *
 * While no dev server runs, the runtime has no file. One entry's script, the keeper, has it at its end,
 * and runs only that part if it is loaded `asRuntime`. A site may answer for a missing file with a page.
 *
 * The runtime lists a hash of each script, its stamp. A script that PHP enqueues with a fixed version
 * may come from the browser's cache. If its stamp is out of date, it fetches and runs the current
 * script instead of itself. So does any script that starts after a hot update, since an update leaves
 * out the scripts that have yet to run, and this one may have been downloaded before it.
 *
 * The script then describes itself to the runtime, which `followEntryScripts` takes up. There is no
 * `currentScript` to describe when it runs as a module, or when `addCatchUpUpdates` reads it.
 *
 * An optimiser may have joined the script with others, or moved it to where the runtime is not. It is
 * then not fetched again, and it waits for the runtime that the line of PHP from `init` prints. If
 * none comes, no other code of ours is there to say so.
 *
 * It is written on one line, so that source maps stay right.
 */
const LOADER = `(function (entry, id, runtime, keeper, file, stamp, about) {
	var src = entry && entry.src;
	function run(address, mayWait, asRuntime) {
		var url = new URL(address, src);
		var script = document.createElement("script");
		var request = new XMLHttpRequest();
		script.nonce = entry.nonce;
		script.isCurrent = true;
		script.asRuntime = asRuntime;
		url.search = "ver=" + Date.now();
		try {
			request.open("GET", url, false);
			request.send();
		} catch (crossOrigin) {}
		var isScript = request.status === 200 && !/html/.test(request.getResponseHeader("Content-Type"));
		if (isScript && (!asRuntime || request.responseText.includes(id))) {
			script.text = request.responseText + "\\n//# source" + "URL=" + url.href.split("?")[0];
		} else if (mayWait && !request.status) {
			script.src = url;
		} else {
			return false;
		}
		Object.defineProperty(script, "src", { value: (asRuntime || url).href });
		return document.head.appendChild(script);
	}
	function runKeeper() {
		var url = new URL(runtime, src);
		run(new URL(keeper, url), true, url);
	}
	function explain() {
		if (self[id] || document.getElementById(id + "-note")) return;
		var note = document.documentElement.appendChild(document.createElement("div"));
		note.id = id + "-note";
		note.setAttribute("role", "alert");
		note.style.cssText = "${ NOTE_STYLE }";
		note.onclick = note.remove;
		note.textContent = "[block-refresh] " + file + " has not run, because the page has it " + (src ? "from " + src : "inline") + ", apart from the rest of its build. If an optimiser does that, turn it off while you develop, or run: npx wp-block-refresh init";
		console.error(note.textContent);
	}
	if (entry && entry.asRuntime) return false;
	if (!self[id] && /^http/.test(src)) {
		var started = run(runtime, true);
		if (started) started.onerror = runKeeper;
		else runKeeper();
	}
	if (!self[id] && document.readyState === "complete") setTimeout(explain, 5000);
	else if (!self[id]) addEventListener("load", explain);
	if (!entry) return true;
	var stamps = self[id] || {};
	var entries = self[id + "-entries"] = self[id + "-entries"] || [];
	var mayBeOld = !self[id] || entries.hasHadUpdate || (stamps[file] && stamps[file] !== stamp);
	var isInPlace = /^http/.test(src) && new URL(src).pathname.endsWith(new URL(file, "http://a").pathname);
	if (mayBeOld && isInPlace && !entry.isCurrent && run(src)) return false;
	about.src = src = /^http/.test(src) ? src : location.href;
	about.run = run;
	entries.push(about);
	return true;
})`.replace( /\n\t*/g, ' ' );

/** What the bundlers start a strict script with. */
export const STRICT = '"use strict";';
const MAP_URL = `\n//# source${ 'MappingURL' }=`;

/** Runs a script only if `condition` holds. `"use strict"` stays first, and the source map's URL last. */
function guarded( content: Buffer, condition: string ): Buffer {
	// A bundle may have many megabytes, so it is not decoded.
	const holds = ( text: string, at: number ) =>
		at >= 0 && content.toString( 'latin1', at, at + text.length ) === text;
	const lastLine = content.lastIndexOf( '\n' );
	const start = holds( STRICT, 0 ) ? STRICT.length : 0;
	const end = holds( MAP_URL, lastLine ) ? lastLine : content.length;
	return Buffer.concat( [
		content.subarray( 0, start ),
		Buffer.from( `if (${ condition }) {` ),
		content.subarray( start, end ),
		Buffer.from( '\n}' ),
		content.subarray( end ),
	] );
}

const scriptsOf = ( chunk: Chunk ): string[] =>
	[ ...chunk.files ]
		.map( fileOfAsset )
		.filter( ( file ) => /(?<!\.hot-update)\.m?js$/.test( file ) );

/** The name of each entry, by the file of its script. */
function entryScripts( compilation: Compilation, target: Target ): Map< string, string > {
	return new Map(
		[ ...compilation.entrypoints ]
			.filter( ( [ name ] ) => name !== runtimeName( target ) )
			.flatMap( ( [ name, entrypoint ] ) =>
				scriptsOf( entrypoint.getEntrypointChunk() ).map(
					( file ) => [ file, name ] as const
				)
			)
	);
}

type Entrypoint = NonNullable< ReturnType< Compilation[ 'entrypoints' ][ 'get' ] > >;

function librariesOf(
	compilation: Compilation,
	chunk: Chunk,
	modules: EntryScript[ 'modules' ]
): Library[] | undefined {
	const library = chunk.getEntryOptions()?.library ?? compilation.outputOptions.library;
	if ( ! library ) {
		return undefined;
	}
	const { name: given = [], export: part = [] } = library;
	const parts = typeof given === 'string' || Array.isArray( given ) ? given : given.root;
	const name = [ parts ?? [] ].flat().join( '.' ).replaceAll( '[name]', chunk.name! );
	// Only the newest webpack has this option.
	const isMerged = Reflect.get( library, 'entryExports' ) === 'all';
	return modules
		.slice( isMerged ? 0 : -1 )
		.map( ( id ) => ( { module: String( id ), name, part: [ part ].flat() } ) );
}

function describeEntry(
	compilation: Compilation,
	name: string,
	file: string,
	target: Target
): EntryScript {
	const { chunkGraph, compiler } = compilation;
	// Under Rspack, `entrypoints` would make an object for every entry.
	const entrypoint = compilation.namedChunkGroups.get( name ) as Entrypoint;
	const own = entrypoint.getEntrypointChunk();
	// The entry, and then those that the project's config has it depend on.
	const lineage = new Set( [ entrypoint ] );
	for ( const each of lineage ) {
		for ( const parent of each.getParents() ) {
			if ( parent.name !== runtimeName( target ) ) {
				lineage.add( parent as Entrypoint );
			}
		}
	}
	const needs = [ ...lineage ].flatMap( ( each ) =>
		each.chunks
			.filter( ( chunk ) => chunk.id !== own.id )
			.flatMap( ( chunk ) => {
				const isEntry = chunk.id === each.getEntrypointChunk().id;
				const isCertain = isEntry || isSplitInProduction( chunk, compiler );
				return scriptsOf( chunk ).map( ( script ) => ( {
					id: chunk.id!,
					file: script,
					// A name with a hash may be out of date when the page reads it, so it is never fetched.
					isOptional: ! isCertain && ! compilation.getAsset( script )?.info.immutable,
				} ) );
			} )
	);
	const modules = [ ...chunkGraph.getChunkEntryModulesIterable( own ) ].map( ( module ) =>
		chunkGraph.getModuleId( module )!
	);
	return {
		file,
		chunk: own.id!,
		modules,
		libraries: librariesOf( compilation, own, modules ),
		runtimeFile: scriptsOf( [ ...lineage ].at( -1 )!.getEntrypointChunk() )[ 0 ] ?? file,
		needs,
	};
}

/** The entries' scripts in the build folder, as of the last build that was written. */
export interface EntryScripts {
	/** The one that holds the runtime while no dev server runs. */
	keeper?: string;
	/** For each script, the keeper that its loader names. That entry may have been removed since. */
	namedKeepers: Map< string, string >;
	/** The modules at which each starts, by the entry's name. */
	modules: Map< string, EntryScript[ 'modules' ] >;
}

/** How a loader names the keeper: from the runtime's folder, so that it is the same in every script. */
export const keeperUrl = ( keeper: string ) =>
	`../${ keeper.split( '/' ).map( encodeURIComponent ).join( '/' ) }`;

const STYLESHEET = /\.(p?c|s[ac]|le)ss$/;

/** It should be a file that a production build replaces: not one with a hash, nor a stylesheet's script. */
function chooseKeeper( compilation: Compilation, scripts: Map< string, string >, target: Target ) {
	const files = [ ...scripts.keys() ].sort();
	const isReplaced = ( file: string ) => {
		const { modules } = describeEntry( compilation, scripts.get( file )!, file, target );
		const isHashed = compilation.getAsset( file )?.info.immutable;
		return ! isHashed && ! STYLESHEET.test( String( modules.at( -1 ) ) );
	};
	return files.find( isReplaced ) ?? files.at( 0 );
}

export function addRuntimeLoader( compiler: Compiler, target: Target ): EntryScripts {
	const stamps = new Map< string, string >();
	let scripts = new Map< string, string >();
	const entries: EntryScripts = { namedKeepers: new Map(), modules: new Map() };

	writerOf( compiler ).add(
		'add the runtime loader',
		( { compilation, files, isFirst, hasSameFiles } ) => {
			const hasHashedName = [ ...files.values() ].some( ( { info } ) => info.immutable );
			if ( isFirst || ! hasSameFiles || hasHashedName ) {
				scripts = entryScripts( compilation, target );
			}
			if ( ! scripts.has( entries.keeper ?? '' ) ) {
				entries.keeper = chooseKeeper( compilation, scripts, target );
			}
			for ( const [ file, emitted ] of files ) {
				const name = scripts.get( file );
				if ( name !== undefined ) {
					const url = path.posix.relative(
						path.posix.dirname( file ),
						runtimeFile( target )
					);
					const stamp = shortHash( emitted.content );
					const about = describeEntry( compilation, name, file, target );
					const keeper = keeperUrl( entries.keeper! );
					const args = JSON.stringify( [
						target.id,
						url,
						keeper,
						file,
						stamp,
						about,
					] ).slice( 1, -1 );
					emitted.content = guarded(
						emitted.content,
						`${ LOADER }(document.currentScript, ${ args })`
					);
					stamps.set( file, stamp );
					entries.modules.set( name, about.modules );
					entries.namedKeepers.set( file, entries.keeper! );
				}
			}

			// The dependency plugin may make one too, with the dependencies of every entry, and do so in
			// a build that leaves the runtime as it is.
			const assetFile = `${ runtimeName( target ) }.asset.php`;
			files.delete( assetFile );
			const runtime = files.get( runtimeFile( target ) );
			if ( runtime ) {
				const flag = `self[${ JSON.stringify( target.id ) }]`;
				const list = JSON.stringify( Object.fromEntries( stamps ) );
				runtime.content = guarded(
					runtime.content,
					`!${ flag } && (${ flag } = ${ list })`
				);
				// A block with no script names the runtime in `block.json`. The handle keeps it to one tag.
				const php = `<?php return array('handle' => '${ target.id }', 'dependencies' => array(), 'version' => '${ compilation.hash }');\n`;
				files.set( assetFile, { content: Buffer.from( php ), info: {} } );
			}
		}
	);
	return entries;
}
