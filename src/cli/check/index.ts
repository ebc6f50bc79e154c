import { parseArgs } from 'node:util';
import { argumentFault } from '../../shared/argument-fault';
import { allowanceOf, annotate, annotation, describe, type Report } from './report';
import { CannotTell, type Finding, type Result } from './result';
import { checkOnce } from './session';

const HELP = `Usage: wp-block-refresh check [options]

Builds the project at an earlier commit and as it is now, runs both in WordPress's editor, and says
what the change does to stored content. It exits with 0 if nothing is harmed, 1 if something is,
and 2 if it could not tell.

Options:
  --from <git ref>              The old version. The default is the latest tag, or else HEAD
  --content <url|file|folder>   A site, a WordPress export or block markup, to check beside the samples.
                                A site needs WP_USERNAME, and an application password in WP_PASSWORD
  --allow <block[:attribute]>   Accept what happens to this block, or to this attribute of it
  --with <folder>               A plugin or a parent theme that the project needs
  --wordpress <version|folder>  The WordPress to run. The default is the install around the project
  --json                        Print the result as JSON
  -h, --help                    Print this help
  -v, --version                 Print the version

--content, --allow and --with can be given several times.`;

function readOptions( args: string[] ) {
	try {
		return parseArgs( {
			args,
			options: {
				from: { type: 'string' },
				content: { type: 'string', multiple: true },
				allow: { type: 'string', multiple: true },
				with: { type: 'string', multiple: true },
				wordpress: { type: 'string' },
				json: { type: 'boolean' },
				help: { type: 'boolean', short: 'h' },
				version: { type: 'boolean', short: 'v' },
			},
		} ).values;
	} catch ( error ) {
		throw new CannotTell( `${ argumentFault( error ) }. See wp-block-refresh check --help.` );
	}
}

function applyAllowances( result: Result, from: string, allowances: string[] ): Report {
	const accepts = ( allowance: string, finding: Finding ) =>
		allowance === finding.block || allowance === allowanceOf( finding );
	const allowed = result.findings.filter( ( finding ) =>
		allowances.some( ( it ) => accepts( it, finding ) )
	);
	const unused = allowances
		.filter( ( it ) => ! allowed.some( ( finding ) => accepts( it, finding ) ) )
		.map( ( it ) => `--allow ${ it } matches no finding, and would hide a later one.` );
	return {
		...result,
		findings: result.findings.filter( ( it ) => ! allowed.includes( it ) ),
		notes: [ ...result.notes, ...unused ],
		from,
		allowed,
	};
}

async function run( args: string[], version: string ): Promise< number > {
	const { help, json, allow = [], ...options } = readOptions( args );
	if ( help || options.version ) {
		console.log( help ? HELP : version );
		return 0;
	}
	const wrong = allow.find( ( it ) => ! /^[a-z][a-z\d-]*\/[a-z][a-z\d-]*(:.+)?$/.test( it ) );
	if ( wrong !== undefined ) {
		throw new CannotTell(
			`--allow ${ wrong } names no block. Write it as acme/quote, or as acme/quote:author.`
		);
	}

	const { from, result, blockFiles } = await checkOnce( {
		...options,
		root: process.cwd(),
		onProgress: ( line ) => console.error( `${ line }…` ),
	} );
	const report = applyAllowances( result, from, allow );
	// The blocks' settings are for `deprecate`.
	console.log(
		json ? JSON.stringify( { ...report, blocks: undefined }, null, '\t' ) : describe( report )
	);
	const { GITHUB_ACTIONS, GITHUB_WORKSPACE = process.cwd() } = process.env;
	if ( GITHUB_ACTIONS ) {
		// The runner reads both streams, and this one leaves the JSON whole.
		annotate( report, blockFiles, GITHUB_WORKSPACE ).forEach( ( it ) => console.error( it ) );
	}
	return report.findings.length ? 1 : 0;
}

/** Returns the exit code. It is 1 only for a finding, so a fault of ours is 2 as well. */
export async function check( args: string[], version: string ): Promise< number > {
	try {
		return await run( args, version );
	} catch ( error ) {
		const { message, stack } = error as Error;
		const detail = error instanceof CannotTell ? error.detail : stack;
		console.error( detail ? `${ detail }\n\n${ message }` : message );
		if ( process.env.GITHUB_ACTIONS ) {
			console.error( annotation( 'error', message ) );
		}
		if ( args.includes( '--json' ) ) {
			console.log( JSON.stringify( { error: message } ) );
		}
		return 2;
	}
}
