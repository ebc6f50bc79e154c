import { execFile, execFileSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import os from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';
import type { Compiler, Configuration } from 'webpack';
import type { PageServer } from '../../../server';
import { readIfPresent, removeFile } from '../../../server/disk';
import { isBlockJson } from '../../../shared/block-json';
import { hasRole, resolveFromWpScripts } from '../../../project/wp-scripts';
import { writerOf } from '../output/writer';

const EMPTY_MANIFEST = Buffer.from( '<?php\nreturn array();\n' );

const manifestOf = ( compiler: Compiler ) =>
	path.join( compiler.outputPath, 'blocks-manifest.php' );

/** For each compiler that writes a manifest, the script that makes it. */
const scripts = new WeakMap< Compiler, string >();

/**
 * `--blocks-manifest` starts a process after every build and does not wait for it, so a page that
 * reloads can get the old manifest. This runs the same script when a `block.json` changed, and waits.
 */
export function withAwaitedManifest(
	config: Configuration,
	pageServer: PageServer
): Configuration {
	const script = resolveFromWpScripts(
		'@wordpress/scripts/scripts/build-blocks-manifest.js',
		pageServer.project.root
	);
	const plugins = config.plugins?.map( ( plugin ) =>
		script && hasRole( plugin, 'blocks-manifest' )
			? writeManifest( script, pageServer )
			: plugin
	);
	return { ...config, plugins };
}

const writeManifest =
	( script: string, { buildFiles }: PageServer ) =>
	( compiler: Compiler ) => {
		scripts.set( compiler, script );
		writerOf( compiler ).add(
			'write the blocks manifest',
			async ( { isFirst, files, removed, previous } ) => {
				const hasChanged = [ ...files ].some(
					( [ file, { content } ] ) =>
						isBlockJson( file ) && ! previous( file )?.equals( content )
				);
				if ( ! isFirst && ! hasChanged && ! removed.some( isBlockJson ) ) {
					return;
				}
				const hasBlocks = [ ...writerOf( compiler ).known ].some( isBlockJson );
				// With no block the script fails, and the old manifest would go on naming those that are gone.
				const content =
					hasBlocks || isFirst ? await run( script, compiler ) : EMPTY_MANIFEST;
				if ( content ) {
					buildFiles.write( manifestOf( compiler ), content );
					await buildFiles.whenWritten();
				}
			}
		);
	};

/** The script writes in place, and PHP may be reading the manifest, so it is given another file. */
function commandFor( script: string, compiler: Compiler ) {
	const draft = path.join( os.tmpdir(), `blocks-manifest-${ randomUUID() }.php` );
	function takeResult() {
		const content = readIfPresent( draft );
		removeFile( draft );
		return content;
	}
	return {
		args: [ script, `--input=${ compiler.outputPath }`, `--output=${ draft }` ],
		takeResult,
	};
}

async function run( script: string, compiler: Compiler ): Promise< Buffer | undefined > {
	const { args, takeResult } = commandFor( script, compiler );
	await promisify( execFile )( process.execPath, args ).catch( ( { stdout, stderr } ) =>
		compiler.getInfrastructureLogger( 'block-refresh' ).warn( `${ stdout }${ stderr }`.trim() )
	);
	return takeResult();
}

/** For the time of stopping, when a process may no longer wait. */
export function writeManifestNow( compiler: Compiler, { buildFiles }: PageServer ): void {
	const script = scripts.get( compiler );
	if ( script ) {
		const { args, takeResult } = commandFor( script, compiler );
		execFileSync( process.execPath, args );
		buildFiles.writeNow( manifestOf( compiler ), takeResult()! );
	}
}
