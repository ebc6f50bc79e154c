// The one reader of flags: those of `start`, and those of the webpack CLI that loaded our code.
import { parseArgs } from 'node:util';

/** The flags that we act on, under the names that webpack's CLI gives them in a config's `argv`. */
export interface FlagValues {
	readonly bundler?: string;
	readonly config?: string[];
	readonly configName?: string[];
	readonly extends?: string[];
	readonly merge?: boolean;
	readonly env?: string[];
	readonly mode?: string;
	readonly nodeEnv?: string;
	readonly outputPath?: string;
	readonly devtool?: string;
	readonly hot?: boolean;
	readonly json?: boolean;
	readonly port?: string;
	readonly host?: string;
	readonly allowedHosts?: string[];
	readonly serverType?: string;
	readonly clientWebSocketUrl?: string;
	readonly watchOptionsPoll?: string;
	/** More folders or files to watch. webpack's own `--watch` has no value, and leaves an empty one. */
	readonly watch?: string[];
}

export interface Flags extends FlagValues {
	/** The entry files, and the names of the flags that are not listed here. */
	readonly others: readonly string[];
	/** Whether any argument says what to build, and not merely how to serve it. */
	readonly choosesBuild: boolean;
}

const TEXT = { type: 'string' } as const;
const LIST = { type: 'string', multiple: true } as const;
const SWITCH = { type: 'boolean' } as const;

const BUILD_FLAGS = {
	config: { ...LIST, short: 'c' },
	'config-name': LIST,
	extends: { ...LIST, short: 'e' },
	merge: { ...SWITCH, short: 'm' },
	env: LIST,
	mode: TEXT,
	'node-env': TEXT,
	'output-path': { ...TEXT, short: 'o' },
	devtool: { ...TEXT, short: 'd' },
};

const SERVER_FLAGS = {
	bundler: TEXT,
	hot: SWITCH,
	json: SWITCH,
	port: TEXT,
	host: TEXT,
	'allowed-hosts': LIST,
	'server-type': TEXT,
	'client-web-socket-url': TEXT,
	'watch-options-poll': TEXT,
	watch: LIST,
	'no-watch': SWITCH,
	progress: SWITCH,
	color: SWITCH,
	'no-color': SWITCH,
};

const FLAGS = { ...BUILD_FLAGS, ...SERVER_FLAGS };

function parse( args: readonly string[] ) {
	// `parseArgs` would take the next flag for the value of one that has none.
	const lacksValue = ( argument: string, index: number ) =>
		FLAGS[ argument.slice( 2 ) as keyof typeof FLAGS ]?.type === 'string' &&
		argument.startsWith( '--' ) &&
		( args[ index + 1 ] ?? '-' ).startsWith( '-' );
	return parseArgs( {
		args: args.map( ( it, index ) => ( lacksValue( it, index ) ? `${ it }=` : it ) ),
		options: FLAGS,
		strict: false,
		tokens: true,
	} );
}

const camelCase = ( name: string ) => name.replace( /-(.)/g, ( _, first ) => first.toUpperCase() );

export function readFlags( args: readonly string[] ): Flags {
	const { values, tokens } = parse( args );
	const names = tokens.map( ( token ) => ( token.kind === 'option' ? token.name : '' ) );
	const known = Object.entries( values ).filter( ( [ name ] ) => Object.hasOwn( FLAGS, name ) );
	return Object.freeze( {
		...Object.fromEntries( known.map( ( [ name, value ] ) => [ camelCase( name ), value ] ) ),
		others: tokens
			.filter( ( _, index ) => ! Object.hasOwn( FLAGS, names[ index ] ) )
			.map( ( token ) => ( token.kind === 'option' ? token.rawName : args[ token.index ] ) ),
		choosesBuild: names.some( ( name ) => ! Object.hasOwn( SERVER_FLAGS, name ) ),
	} );
}

/** The arguments without these flags and their values. */
export function withoutFlags(
	args: readonly string[],
	...names: ( keyof typeof FLAGS )[]
): string[] {
	const dropped = parse( args ).tokens.flatMap( ( token ) =>
		token.kind === 'option' && names.some( ( name ) => name === token.name )
			? [ token.index, token.index + Number( token.inlineValue === false ) ]
			: []
	);
	return args.filter( ( _, index ) => ! dropped.includes( index ) );
}
