// The scripts in package.json that run the project with hot reloading, modelled on its own.
import type { PackageJson } from './package-json';

const START = 'wp-block-refresh start';
const WP_SCRIPTS_START = /\bwp-scripts\s+start(?![\w-])/;
const IS_HOT = /\bwp-block-refresh\s+start\b|\bwp-scripts\s+start\b[^&|;]*\s--hot(?![\w-])/;

/** Matches where a command starts a development build, hot or not. */
export const STARTS = /\bwp-(?:scripts|block-refresh)\s+start(?![\w-])/;

/** The name or the pattern of a script, as npm, npm-run-all and concurrently take them. */
const WORD = /(?<=^|[\s"']|\b(?:npm|pnpm|yarn):)(?!(?:npm|pnpm|yarn):)[\w*][\w:*.-]*/g;
const RUNNER = /\b(concurrently|npm-run-all|run-p)\b|\s&\s/;

const madeHot = ( command: string ) =>
	command.replace( new RegExp( WP_SCRIPTS_START, 'g' ), START );
const hotName = ( name: string ) => `hot:${ name.replace( /^[^:]*:/, '' ) }`;

const matches = ( word: string, name: string ) =>
	new RegExp( `^${ word.replaceAll( '.', '\\.' ).replace( /\*+/g, '.*' ) }$` ).test( name );

/** @return The script to run, and the commands that start its builds. */
export function addHotScripts( packageJson: PackageJson ): { name?: string; commands: string[] } {
	const scripts = Object.fromEntries(
		Object.entries( packageJson.fields.scripts ?? {} ).filter(
			( [ , it ] ) => typeof it === 'string'
		)
	);
	const namedBy = ( word: string ) =>
		Object.keys( scripts ).filter( ( name ) => matches( word, name ) );
	/** The commands of the scripts that a script runs side by side. */
	const partsOf = ( command: string ) =>
		RUNNER.test( command ) && ! STARTS.test( command )
			? ( command.match( WORD ) ?? [] ).flatMap( namedBy ).map( ( name ) => scripts[ name ] )
			: [];
	const find = ( pattern: RegExp ) => {
		const runner = [ 'start', 'dev', ...Object.keys( scripts ) ].find( ( name ) =>
			partsOf( scripts[ name ] ?? '' ).some( ( it ) => pattern.test( it ) )
		);
		return runner
			? { name: runner, command: scripts[ runner ] }
			: packageJson.findScript( pattern );
	};

	const existing = find( IS_HOT );
	if ( existing ) {
		return {
			name: existing.name,
			commands: [ existing.command, ...partsOf( existing.command ) ],
		};
	}

	// A pattern such as `start:*` would run a script called `start:hot` along with the others.
	const isCaught = Object.values( scripts ).some( ( command ) =>
		command
			.match( WORD )
			?.some(
				( word ) =>
					word.includes( ':' ) && word.includes( '*' ) && matches( word, 'start:hot' )
			)
	);
	const names = [ isCaught ? 'hot' : 'start:hot' ];
	const model = find( WP_SCRIPTS_START )?.command ?? startLikeBuild( packageJson );
	const parts = partsOf( model );
	if ( ! parts.length ) {
		return { name: packageJson.addScript( names, madeHot( model ) ), commands: [ model ] };
	}

	const runner = model.replace( WORD, ( word ) => {
		const named = namedBy( word );
		if ( ! named.some( ( name ) => WP_SCRIPTS_START.test( scripts[ name ] ) ) ) {
			return word;
		}
		named.forEach( ( name ) =>
			packageJson.addScript( [ hotName( name ) ], madeHot( scripts[ name ] ) )
		);
		return hotName( word );
	} );
	return { name: packageJson.addScript( names, runner ), commands: parts };
}

const startLikeBuild = ( packageJson: PackageJson ) =>
	packageJson
		.findScript( /\bwp-scripts\s+build(?![\w-])/ )
		?.command.match( /wp-scripts\s+build[^&|;]*/ )?.[ 0 ]
		.replace( 'build', 'start' )
		.trim() ?? 'wp-scripts start';
