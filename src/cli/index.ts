#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { setUpBlocks } from './init/blocks';
import { UserError } from './init/errors';
import { Project } from './init/project';
import { report } from './init/report';
import { setUpTheme } from './init/theme';

const HELP = `Usage: wp-block-refresh init [options]

Sets up hot reloading for the project in the current folder.

Options:
  --theme        Set up a theme with assets.json. In an empty folder, create one
  --vite         With --theme: build with Vite instead of wp-scripts
  --dry-run      Print the changes and write nothing
  -h, --help     Print this help
  -v, --version  Print the version`;

function readArguments() {
	try {
		return parseArgs( {
			allowPositionals: true,
			options: {
				theme: { type: 'boolean' },
				vite: { type: 'boolean' },
				'dry-run': { type: 'boolean' },
				help: { type: 'boolean', short: 'h' },
				version: { type: 'boolean', short: 'v' },
			},
		} );
	} catch ( error ) {
		// Node's second sentence is about positional arguments, which init does not take.
		throw new UserError( `${ ( error as Error ).message.split( '. ' )[ 0 ] }.\n\n${ HELP }` );
	}
}

function main() {
	const { values, positionals } = readArguments();
	const { version } = JSON.parse(
		readFileSync( require.resolve( 'wp-block-refresh/package.json' ), 'utf8' )
	);
	if ( values.help || values.version ) {
		console.log( values.help ? HELP : version );
		return 0;
	}
	const command = positionals.join( ' ' );
	if ( command !== 'init' ) {
		throw new UserError( command ? `Unknown command "${ command }".\n\n${ HELP }` : HELP );
	}
	if ( values.vite && ! values.theme ) {
		throw new UserError( '--vite sets up a theme. Run: wp-block-refresh init --theme --vite' );
	}

	const project = new Project( process.cwd() );
	const script = values.theme ? setUpTheme( project, !! values.vite ) : setUpBlocks( project );
	project.packageJson.addDependency( 'wp-block-refresh', `^${ version }` );

	if ( ! values[ 'dry-run' ] ) {
		project.write();
	}
	console.log( report( project, script, !! values[ 'dry-run' ] ) );
	return project.manualSteps.length ? 1 : 0;
}

try {
	process.exitCode = main();
} catch ( error ) {
	if ( ! ( error instanceof UserError ) ) {
		throw error;
	}
	console.error( error.message );
	process.exitCode = 1;
}
