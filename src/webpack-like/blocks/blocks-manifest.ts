import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import type { Compiler, Configuration } from 'webpack';
import { isBlockJson } from '../../shared/block-json';
import { hasRole, resolveFromWpScripts } from '../../wp-scripts';
import type { Target } from '../target';
import { writerOf } from '../output/writer';

/**
 * `--blocks-manifest` starts a process after every build and does not wait for it, so a page that
 * reloads can get the old manifest. This runs the same script when a `block.json` changed, and waits.
 */
export function withAwaitedManifest( config: Configuration, target: Target ): Configuration {
	const script = resolveFromWpScripts(
		'@wordpress/scripts/scripts/build-blocks-manifest.js',
		target.root
	);
	const plugins = config.plugins?.map( ( plugin ) =>
		script && hasRole( plugin, 'blocks-manifest' ) ? writeManifest( script ) : plugin
	);
	return { ...config, plugins };
}

const writeManifest = ( script: string ) => ( compiler: Compiler ) => {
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
			await promisify( execFile )( process.execPath, [
				script,
				`--input=${ compiler.outputPath }`,
			] ).catch( ( { stdout, stderr } ) =>
				compiler
					.getInfrastructureLogger( 'block-refresh' )
					.warn( `${ stdout }${ stderr }`.trim() )
			);
		}
	);
};
