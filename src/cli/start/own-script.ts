// A project's flags live in its package.json. create-block's `start` script has `--blocks-manifest`,
// for one, and WordPress finds no block in a build that was made without it.
import { parse } from 'shell-quote';
import { readFlags } from '../../project/flags';
import { readPackage } from '../../shared/packages';

export interface Command {
	args: string[];
	env: Record< string, string >;
}

const WP_SCRIPTS_START = /\bwp-scripts\s+start(?![\w-])/;
const OUR_START = /\bwp-block-refresh\s+start\b/;
const ASSIGNMENT = /^(\w+)=([^]*)$/;
/** These only run the rest of their line. */
const LAUNCHERS = [ 'cross-env', 'env', 'npx' ];
/** These change what a later command of the same script means. */
const SHELL_STATE = /^(cd|pushd|export|set|source|\.|\w+=.*)$/;
/** The shell would put something else in the place of these. */
const SUBSTITUTION = /[$`]|%\w+%/;

/** The script's `wp-scripts start`, unless it takes a shell to know what that gets. */
function readCommand( script: string ): Command | undefined {
	const commands: string[][] = [ [] ];
	for ( const word of SUBSTITUTION.test( script ) ? [] : parse( script, {}, { escape: '\0' } ) ) {
		if ( typeof word === 'string' ) {
			commands.at( -1 )!.push( word );
		} else if ( 'op' in word && [ '&&', ';', '&' ].includes( word.op ) ) {
			commands.push( [] );
		} else {
			return undefined;
		}
	}
	const isStart = ( words: string[] ) => WP_SCRIPTS_START.test( words.join( ' ' ) );
	const [ words, ...more ] = commands.filter( isStart );
	const program = words?.indexOf( 'wp-scripts' ) ?? -1;
	const earlier = commands.slice( 0, commands.indexOf( words ) );
	if ( program === -1 || more.length || earlier.some( ( [ it ] ) => SHELL_STATE.test( it ) ) ) {
		return undefined;
	}
	const before = words.slice( 0, program ).filter( ( word ) => ! LAUNCHERS.includes( word ) );
	if ( ! before.every( ( word ) => ASSIGNMENT.test( word ) ) ) {
		return undefined;
	}
	return {
		args: words.slice( program + 2 ).filter( ( word ) => word !== '--hot' ),
		env: Object.fromEntries( before.map( ( word ) => ASSIGNMENT.exec( word )!.slice( 1 ) ) ),
	};
}

export function isForProduction( { args, env }: { args: string[]; env: NodeJS.ProcessEnv } ) {
	const { mode, nodeEnv } = readFlags( args );
	return [ env.NODE_ENV, mode, nodeEnv ].includes( 'production' );
}

function findScripts( root: string ) {
	const scripts = Object.entries( readPackage( root ).scripts ?? {} ).map(
		( [ name, text ] ) => ( {
			name,
			text: String( text ),
		} )
	);
	// One of the project's scripts that runs us may be one of several builds, each with its own flags.
	const isRunByScript = scripts.some(
		( { name, text } ) => name === process.env.npm_lifecycle_event && OUR_START.test( text )
	);
	return scripts
		.filter( ( { text } ) => WP_SCRIPTS_START.test( text ) )
		.filter( ( { name } ) => ! isRunByScript || name === 'start' || name === 'dev' )
		.map( ( script ) => {
			const command = readCommand( script.text );
			return {
				...script,
				command: command && ! isForProduction( command ) ? command : undefined,
			};
		} );
}

const toType = ( text: string ) =>
	text.replace(
		new RegExp( `(npx\\s+)?${ WP_SCRIPTS_START.source }`, 'g' ),
		'npx wp-block-refresh start'
	);

/**
 * Adds the flags and variables of the project's `wp-scripts start` script to arguments that do not
 * say what to build. The note tells the user what was taken, or why nothing was.
 */
export function withOwnScript( args: string[], root: string ): Command & { note?: string } {
	const scripts = readFlags( args ).choosesBuild ? [] : findScripts( root );
	const [ first ] = scripts;
	if ( ! first ) {
		return { args, env: {} };
	}
	const { name, text, command } = first;
	const isOneCommand = scripts.every(
		( it ) => JSON.stringify( it.command ) === JSON.stringify( command )
	);
	if ( command && isOneCommand ) {
		const addsSomething = command.args.length > 0 || Object.keys( command.env ).length > 0;
		return {
			args: [ ...command.args, ...args ],
			env: command.env,
			note: addsSomething
				? `Using the options of the "${ name }" script in package.json: ${ text }`
				: undefined,
		};
	}
	const problem =
		scripts.length > 1
			? 'package.json has several scripts that run wp-scripts start'
			: `The "${ name }" script in package.json runs wp-scripts start in a way that cannot be copied`;
	const lines = scripts.map( ( it ) => `  For "${ it.name }":  ${ toType( it.text ) }` );
	return {
		args,
		env: {},
		note: [
			`${ problem }, so this build has wp-scripts' defaults. To build what a script builds, type:`,
			...lines,
		].join( '\n' ),
	};
}
