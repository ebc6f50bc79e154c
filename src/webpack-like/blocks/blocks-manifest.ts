import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import type { Compiler, Configuration } from 'webpack';
import { resolveFromWpScripts } from '../../wp-scripts';
import { isPlugin, type Target } from '../target';
import { outputHooks } from '../output/follow';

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
		script && isPlugin( plugin, 'BlocksManifestPlugin' ) ? writeManifest( script ) : plugin
	);
	return { ...config, plugins };
}

const writeManifest = ( script: string ) => ( compiler: Compiler ) => {
	let isWritten = false;
	outputHooks( compiler ).push( async ( files ) => {
		if ( isWritten && ! files.some( ( file ) => file.endsWith( 'block.json' ) ) ) {
			return;
		}
		isWritten = true;
		await promisify( execFile )( process.execPath, [
			script,
			`--input=${ compiler.outputPath }`,
		] ).catch( ( { stdout, stderr } ) =>
			compiler
				.getInfrastructureLogger( 'block-refresh' )
				.warn( `${ stdout }${ stderr }`.trim() )
		);
	} );
};
