// The only file that touches `process.argv`. wp-scripts and webpack's CLI read their flags from
// there, and so do projects' configs, so that is the one way to pass flags to them.
import { createRequire } from 'node:module';
import { load } from '../../shared/packages';
import { UserError } from '../../shared/user-error';
import { checkWpScripts, resolveFromWpScripts } from './install';

export interface CommandLine {
	/** The path of the script that Node runs. */
	program: string;
	args: string[];
}

export function currentCommandLine(): CommandLine {
	const [ , program = '', ...args ] = process.argv;
	return { program, args };
}

/** From now on, other code in this process sees this command as the one that is running. */
export function presentCommandLine( { program, args }: CommandLine ): void {
	process.argv = [ process.execPath, program, ...args ];
}

/**
 * The webpack command that `wp-scripts start --hot` would run, with its arguments after `serve`.
 * wp-scripts has no API, and each version turns flags into environment variables in its own way. So
 * this runs the project's own script, and stops it where it would spawn webpack.
 */
export function webpackCommand( args: string[], root: string ): CommandLine {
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
	let command: CommandLine | undefined;
	spawn.sync = ( program: string, [ , ...rest ]: string[] ) => {
		command = { program, args: rest };
		throw command;
	};
	// `--hot` goes last, or wp-scripts would take an entry file for its value.
	presentCommandLine( {
		program: script,
		args: [ ...args.filter( ( it ) => it !== '--hot' ), '--hot' ],
	} );
	// wp-scripts looks for webpack from the main module. Under npx or pnpm, ours cannot see it.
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
