import { parseArgs } from 'node:util';
import { hasManifest } from '../../project/assets';
import { checkHeaderFiles, findMainFiles } from '../../project/main-file';
import { hasCompiler, setUpBlocks } from './blocks';
import { addConnectLine } from './connect';
import { UserError } from './errors';
import { Project } from './project';
import { commandsToRun, report } from './report';
import { setUpTheme } from './theme';

export const INIT_HELP = `Usage: wp-block-refresh init [options]

Sets up hot reloading for the project in the current folder. A theme or a plugin
with no build needs no package.json, and gains one line of PHP.

Options:
  --theme        Give a theme a build, with assets.json. In an empty folder, create one
  --vite         With --theme: build with Vite instead of wp-scripts
  --dry-run      Print the changes and write nothing
  -h, --help     Print this help
  -v, --version  Print the version`;

function readOptions( args: string[] ) {
	try {
		const { values, positionals } = parseArgs( {
			args,
			allowPositionals: true,
			options: {
				theme: { type: 'boolean' },
				vite: { type: 'boolean' },
				'dry-run': { type: 'boolean' },
			},
		} );
		if ( positionals.length ) {
			throw new Error( `Unknown command "init ${ positionals.join( ' ' ) }"` );
		}
		return values;
	} catch ( error ) {
		// Node's second sentence is about positional arguments, which init does not take.
		throw new UserError(
			`${ ( error as Error ).message.split( '. ' )[ 0 ] }.\n\n${ INIT_HELP }`
		);
	}
}

/** @return The commands to run next. */
function setUp( project: Project, options: { theme?: boolean; vite?: boolean }, version: string ) {
	const mainFiles = findMainFiles( project.root );
	if ( ! mainFiles.length ) {
		checkHeaderFiles( project.root );
	} else if ( ! options.theme && ! hasCompiler( project ) ) {
		addConnectLine( project, mainFiles );
		// A theme that Vite builds is started by a script of its own.
		return hasManifest( project.root ) ? [] : [ 'npx wp-block-refresh start' ];
	}
	const script = options.theme ? setUpTheme( project, !! options.vite ) : setUpBlocks( project );
	project.packageJson.addDependency( 'wp-block-refresh', `^${ version }` );
	return commandsToRun( project, script );
}

/** Returns the exit code. */
export function init( args: string[], version: string ): number {
	const values = readOptions( args );
	if ( values.vite && ! values.theme ) {
		throw new UserError( '--vite sets up a theme. Run: wp-block-refresh init --theme --vite' );
	}

	const project = new Project( process.cwd() );
	const commands = setUp( project, values, version );

	if ( ! values[ 'dry-run' ] ) {
		project.write();
	}
	console.log( report( project, commands, !! values[ 'dry-run' ] ) );
	return project.manualSteps.length ? 1 : 0;
}
