// The flags of `wp-scripts start`, which hands those that it does not know to webpack's CLI.
import { createRequire } from 'node:module';
import path from 'node:path';
import { load } from '../shared/packages';
import { UserError } from '../shared/user-error';
import { checkWpScripts, resolveFromWpScripts } from './install';
import { sourceFolder } from './sources';

/** On this flag, wp-scripts' config adds Fast Refresh's webpack plugin. */
export const hasHotFlag = (): boolean =>
	process.argv.slice( 2 ).some( ( argument ) => argument.split( '=' )[ 0 ] === '--hot' );

/** What this process was given as `--flag value` or `--flag=value`, under any of these names. */
export const flagValues = ( ...names: string[] ): string[] =>
	process.argv.slice( 2 ).flatMap( ( argument, index, all ) => {
		const [ name, ...value ] = argument.split( '=' );
		if ( ! names.includes( name ) ) {
			return [];
		}
		return value.length ? value.join( '=' ) : ( all[ index + 1 ] ?? [] );
	} );

/**
 * What sets this command apart from others that the project may run at the same time, into the
 * same folder. It is empty for a plain `start`.
 */
export function variantOfCommand(): string {
	const { WP_ENTRY, npm_lifecycle_event: script = '' } = process.env;
	const isDefaultConfig = ( file: string ) =>
		path.resolve( file ) === path.resolve( 'webpack.config.js' ) ||
		file.includes( 'node_modules' );
	return [
		WP_ENTRY,
		sourceFolder() !== 'src' && sourceFolder(),
		...flagValues( '--config', '-c' ).filter( ( file ) => ! isDefaultConfig( file ) ),
		...flagValues( '--config-name', '--env' ),
		/^(start|dev|watch|hot)[:-](?!hot$)/.test( script ) && script,
	]
		.filter( Boolean )
		.join();
}

interface WebpackCommand {
	/** The path of webpack's program. */
	program: string;
	/** Its arguments, after `serve`. */
	args: string[];
}

/**
 * What `wp-scripts start --hot` would run. Each version turns flags into environment variables in
 * its own way, so this runs the project's own script, up to the point where it starts webpack.
 */
export function webpackCommand( args: string[], root: string ): WebpackCommand {
	const script = resolveFromWpScripts( '@wordpress/scripts/scripts/start.js', root );
	const spawner = resolveFromWpScripts( 'cross-spawn', root );
	if ( ! checkWpScripts( root ) || ! script || ! spawner ) {
		throw new UserError(
			`Found no @wordpress/scripts from ${ root }. ` +
				'Run this in the folder of your package.json, after npm install.'
		);
	}

	const spawn = load< { sync: unknown } >( spawner );
	const { sync } = spawn;
	let command: WebpackCommand | undefined;
	spawn.sync = ( program: string, [ , ...rest ]: string[] ) => {
		command = { program, args: rest };
		throw command;
	};
	// Last, or wp-scripts would read an entry file as the flag's value.
	process.argv = [
		process.execPath,
		script,
		...args.filter( ( it ) => it !== '--hot' ),
		'--hot',
	];
	// It looks for webpack from the main module, which under npx or pnpm is far from its packages.
	const main = require.main ?? module;
	const { paths } = main;
	main.paths = createRequire( script ).resolve.paths( 'webpack' )!;
	try {
		load( script );
	} catch ( error ) {
		if ( error !== command ) {
			throw error;
		}
	} finally {
		spawn.sync = sync;
		main.paths = paths;
	}
	if ( ! command ) {
		throw new UserError( `${ script } did not start webpack. Run wp-scripts start --hot.` );
	}
	return command;
}
