// Puts a few lines before each entry's script, which fetch the shared runtime if no script has yet.
import path from 'node:path';
import type { Chunk, Compilation, Compiler } from 'webpack';
import type { EntryScript } from '../../../runtime/shared/entry-script';
import { runtimeFile, runtimeName } from '../compile/shared-runtime';
import { isSplitInProduction } from '../compile/split-chunks';
import { fileOfAsset, shortHash, type Target } from '../target';
import { writerOf } from './writer';

/**
 * The request is synchronous so that the script runs exactly when it does in production: before
 * its inline scripts, the scripts that depend on it, and `DOMContentLoaded`. webpack finds the
 * build folder from the running script's `src`.
 *
 * The runtime lists a hash of each script, its stamp. A script that PHP enqueues with a fixed version
 * may come from the browser's cache. If its stamp is out of date, it fetches and runs the current
 * script instead of itself. So does any script that starts after a hot update, since an update leaves
 * out the scripts that have yet to run, and this one may have been downloaded before it.
 *
 * The script then describes itself to the runtime, which `followEntryScripts` takes up. There is no
 * `currentScript` to describe when it runs as a module, or when `addCatchUpUpdates` reads it.
 *
 * It is written on one line, so that source maps stay right.
 */
const LOADER = `(function (entry, id, runtime, file, stamp, about) {
	function run(address, mayWait) {
		var url = new URL(address, entry.src);
		var script = document.createElement("script");
		var request = new XMLHttpRequest();
		script.nonce = entry.nonce;
		script.isCurrent = true;
		url.search = "ver=" + Date.now();
		try {
			request.open("GET", url, false);
			request.send();
		} catch (crossOrigin) {}
		if (request.status === 200) {
			script.text = request.responseText + "\\n//# source" + "URL=" + url.href.split("?")[0];
			Object.defineProperty(script, "src", { value: url.href });
		} else if (mayWait) {
			script.src = url;
		} else {
			return false;
		}
		return document.head.appendChild(script);
	}
	if (!self[id]) run(runtime, true);
	if (!entry) return true;
	var stamps = self[id] || {};
	var entries = self[id + "-entries"] = self[id + "-entries"] || [];
	var mayBeOld = entries.hasHadUpdate || (stamps[file] && stamps[file] !== stamp);
	if (mayBeOld && !entry.isCurrent && run(entry.src)) return false;
	about.src = entry.src;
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
	return {
		file,
		modules: [ ...chunkGraph.getChunkEntryModulesIterable( own ) ].map( ( module ) =>
			chunkGraph.getModuleId( module )!
		),
		runtimeFile: scriptsOf( [ ...lineage ].at( -1 )!.getEntrypointChunk() )[ 0 ] ?? file,
		needs,
	};
}

export function addRuntimeLoader( compiler: Compiler, target: Target ): void {
	const stamps = new Map< string, string >();
	let scripts = new Map< string, string >();

	writerOf( compiler ).add(
		'add the runtime loader',
		( { compilation, files, isFirst, hasSameFiles } ) => {
			const hasHashedName = [ ...files.values() ].some( ( { info } ) => info.immutable );
			if ( isFirst || ! hasSameFiles || hasHashedName ) {
				scripts = entryScripts( compilation, target );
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
					const args = JSON.stringify( [ target.id, url, file, stamp, about ] ).slice(
						1,
						-1
					);
					emitted.content = guarded(
						emitted.content,
						`${ LOADER }(document.currentScript, ${ args })`
					);
					stamps.set( file, stamp );
				}
			}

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
				files.set( `${ runtimeName( target ) }.asset.php`, {
					content: Buffer.from( php ),
					info: {},
				} );
			}
		}
	);
}
