import { parseArgs } from 'node:util';
import { setUpBlocks } from './blocks';
import { UserError } from './errors';
import { Project } from './project';
import { report } from './report';
import { setUpTheme } from './theme';

export const INIT_HELP = `Usage: wp-block-refresh init [options]

Sets up hot reloading for the project in the current folder.

Options:
  --theme        Set up a theme with assets.json. In an empty folder, create one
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

/** Returns the exit code. */
export function init( args: string[], version: string ): number {
	const values = readOptions( args );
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
