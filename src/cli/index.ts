#!/usr/bin/env node
import { PACKAGE_ROOT, readPackage } from '../shared/packages';
import { realPath } from '../shared/paths';
import { UserError } from '../shared/user-error';
import { currentCommandLine } from '../project/wp-scripts';

const HELP = `Usage: wp-block-refresh <command> [options]

Commands:
  start          Run the project in the current folder with hot reloading
  init           Set it up for that. Takes --theme, --vite and --dry-run
  check          Say what a change does to stored content
  deprecate      Write a block's previous version as a deprecation
  migrate        Rewrite stored blocks in their current form

Options:
  -h, --help     Print this help, or that of the command
  -v, --version  Print the version`;

/** Each command is loaded only when it runs, so that `start` waits for nothing of `init`. */
async function main( all: string[] ): Promise< number | void > {
	const { version = '' } = readPackage( PACKAGE_ROOT );
	// Windows gives the folder as it was typed, even through a link, and the bundler and git do not.
	process.chdir( realPath( process.cwd() ) );
	const index = all.findIndex( ( argument ) => ! argument.startsWith( '-' ) );
	const [ command, args ] = [ all[ index ], all.filter( ( _, each ) => each !== index ) ];
	const wantsHelp = args.includes( '--help' ) || args.includes( '-h' );

	// These read --help and --version themselves, since they could stand where a ref or a name belongs.
	if ( command === 'check' ) {
		const { check } = await import( './check/index.js' );
		return check( args, version );
	}
	if ( command === 'deprecate' ) {
		const { deprecate } = await import( './deprecate/index.js' );
		return deprecate( args, version );
	}
	if ( command === 'migrate' ) {
		const { migrate } = await import( './migrate/index.js' );
		return migrate( args, version );
	}
	if ( args.includes( '--version' ) || args.includes( '-v' ) ) {
		return console.log( version );
	}
	if ( command === 'start' ) {
		const { start, START_HELP } = await import( './start/index.js' );
		return wantsHelp ? console.log( START_HELP ) : start( args );
	}
	if ( command === 'init' ) {
		const { init, INIT_HELP } = await import( './init/index.js' );
		return wantsHelp ? console.log( INIT_HELP ) : init( args, version );
	}
	if ( wantsHelp ) {
		return console.log( HELP );
	}
	throw new UserError( command ? `Unknown command "${ command }".\n\n${ HELP }` : HELP );
}

main( currentCommandLine().args ).then(
	( code ) => void ( process.exitCode ??= code ?? undefined ),
	( error ) => {
		console.error( error instanceof UserError ? error.message : error );
		// A compiler that has started would keep the process alive.
		process.stderr.write( '', () => process.exit( 1 ) );
	}
);
