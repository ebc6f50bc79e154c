// Has each entry's script fetch the shared runtime if it is the first to run.
import path from 'node:path';
import type { Compilation, Compiler } from 'webpack';
import { runtimeFile, runtimeName } from '../compile/shared-runtime';
import { fileOfAsset, shortHash, type Target } from '../target';
import { writerOf } from './writer';

/**
 * The request is synchronous so that the script runs exactly when it does in production: before
 * its inline scripts, the scripts that depend on it, and `DOMContentLoaded`. webpack finds the
 * build folder from the running script's `src`.
 *
 * The runtime lists each script's stamp. A script that PHP enqueues with a fixed version may come
 * from the browser's cache, and then runs its current text in place of its own.
 *
 * It is written on one line, so that source maps stay right.
 */
const LOADER = `(function (entry, id, runtime, file, stamp) {
	function run(address, mayWait) {
		var url = new URL(address, entry.src);
		var script = document.createElement("script");
		var request = new XMLHttpRequest();
		script.nonce = entry.nonce;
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
	var stamps = self[id] || {};
	return !stamps[file] || stamps[file] === stamp || (delete stamps[file], !run(entry.src));
})`.replace( /\n\t*/g, ' ' );

const PARTS = /^((?:"use strict";)?)([^]*?)((?:\n\/\/# sourceMappingURL=[^\n]*)?)$/;

/** Runs a script only if `condition` holds. Its directive stays first and its map's address last. */
function guarded( content: Buffer, condition: string ): Buffer {
	const [ , directive, code, map ] = PARTS.exec( content.toString() )!;
	return Buffer.from( `${ directive }if (${ condition }) {${ code }\n}${ map }` );
}

function entryScripts( compilation: Compilation, target: Target ): Set< string > {
	const files = [ ...compilation.entrypoints ]
		.filter( ( [ name ] ) => name !== runtimeName( target ) )
		.flatMap( ( [ , entrypoint ] ) => [ ...entrypoint.getEntrypointChunk().files ] )
		.map( fileOfAsset );
	return new Set( files.filter( ( file ) => /(?<!\.hot-update)\.m?js$/.test( file ) ) );
}

export function addRuntimeLoader( compiler: Compiler, target: Target ): void {
	const stamps = new Map< string, string >();
	let scripts = new Set< string >();

	writerOf( compiler ).add(
		'add the runtime loader',
		( { compilation, files, isFirst, hasSameFiles } ) => {
			const hasHashedName = [ ...files.values() ].some( ( { info } ) => info.immutable );
			if ( isFirst || ! hasSameFiles || hasHashedName ) {
				scripts = entryScripts( compilation, target );
			}
			for ( const [ file, emitted ] of files ) {
				if ( scripts.has( file ) ) {
					const url = path.posix.relative(
						path.posix.dirname( file ),
						runtimeFile( target )
					);
					const stamp = shortHash( emitted.content );
					const args = JSON.stringify( [ target.id, url, file, stamp ] ).slice( 1, -1 );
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
				// For the blocks that name the runtime in `block.json`. With a handle it is printed once.
				const php = `<?php return array('handle' => '${ target.id }', 'dependencies' => array(), 'version' => '${ compilation.hash }');\n`;
				files.set( `${ runtimeName( target ) }.asset.php`, {
					content: Buffer.from( php ),
					info: {},
				} );
			}
		}
	);
}
