import { parseArgs } from 'node:util';
import { argumentFault } from '../../shared/argument-fault';
import { UserError } from '../../shared/user-error';
import { findWork } from './blocks';
import type { Rename } from './migration/renames';
import { withProof } from './proof';
import { isBlockName } from './read/block';
import { commitAt, openRepository, workingTree } from './read/git';
import { quoted, Refusal } from './refusal';
import { warnOfTag } from './release';
import { writeFiles } from './write/files';

const HELP = `Usage: wp-block-refresh deprecate [<block>...] [options]

Writes a block's previous version as a deprecation, so that stored content stays valid, and proves
it as \`check\` does. <block> is a name, such as acme/quote. With none, it does all that need it.

Options:
  --from <git ref>    The commit that has the previous version. The default is HEAD
  --rename <old=new>  An attribute that has a new name. Repeat it for more
  --no-check          Run none of the project's code, and leave the result unproven
  --dry-run           Print the changes and write nothing
  --content, --with, --wordpress  As for \`check\`
  -h, --help          Print this help
  -v, --version       Print the version`;

function readOptions( args: string[] ) {
	try {
		return parseArgs( {
			args,
			allowPositionals: true,
			options: {
				from: { type: 'string' },
				rename: { type: 'string', multiple: true },
				'no-check': { type: 'boolean' },
				content: { type: 'string', multiple: true },
				with: { type: 'string', multiple: true },
				wordpress: { type: 'string' },
				'dry-run': { type: 'boolean' },
				help: { type: 'boolean', short: 'h' },
				version: { type: 'boolean', short: 'v' },
			},
		} );
	} catch ( error ) {
		throw new UserError( `${ argumentFault( error ) }.\n\n${ HELP }` );
	}
}

function readRenames( values: string[] ): Rename[] {
	const renames = [ ...new Set( values ) ].map( ( value ) => {
		const [ , from, to ] = value.match( /^([^=]+)=([^=]+)$/ ) ?? [];
		if ( ! from ) {
			throw new Refusal(
				`--rename takes an attribute's previous name and its new one, as in heading=title, and not ${ quoted( value ) }.`
			);
		}
		return { from, to };
	} );
	for ( const side of [ 'from', 'to' ] as const ) {
		const twice = renames
			.map( ( it ) => it[ side ] )
			.find( ( name, index, all ) => all.indexOf( name ) < index );
		if ( twice ) {
			throw new Refusal(
				`--rename names ${ quoted( twice ) } twice. Give each attribute one new name.`
			);
		}
	}
	return renames;
}

/** Returns the exit code. */
export async function deprecate( args: string[], version: string ): Promise< number > {
	const { values, positionals } = readOptions( args );
	if ( values.help || values.version ) {
		console.log( values.version ? version : HELP );
		return 0;
	}
	for ( const name of positionals ) {
		if ( ! isBlockName( name ) ) {
			throw new Refusal(
				`${ quoted( name ) } is not a block's name. Give the "name" of its block.json, such as acme/quote.`
			);
		}
	}
	const renames = readRenames( values.rename ?? [] );
	const { from = 'HEAD', 'dry-run': isDryRun = false, content, wordpress } = values;
	const repository = openRepository( process.cwd() );
	const [ before, now ] = [ commitAt( repository, from ), workingTree( repository ) ];
	// What the source alone can refuse is refused before anything is built.
	const work = findWork( [ ...new Set( positionals ) ], before, now );

	const options = {
		root: process.cwd(),
		from,
		content,
		with: values.with,
		wordpress,
		isSampled: work.concerns,
	};
	const { done, verdict } = await withProof(
		values[ 'no-check' ] ? undefined : options,
		async ( proof ) => {
			const planned = work.plan( proof, renames, isDryRun );
			return { done: planned, verdict: await proof.judge( planned, repository ) };
		}
	);
	if ( ! isDryRun ) {
		writeFiles( done.files, now );
	}
	const ending = ! done.files.size
		? 'No file was changed.'
		: isDryRun && 'This was a dry run: nothing was written.';
	const warnings = values.from === undefined ? warnOfTag( work.names, before, now ) : [];
	console.log(
		[ ...done.paragraphs, ...warnings, verdict.text, ending ].filter( Boolean ).join( '\n\n' )
	);
	return done.isComplete && ! verdict.hasFailed ? 0 : 1;
}
