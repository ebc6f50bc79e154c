import fs from 'node:fs';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { UserError } from '../../shared/user-error';
import { quoted } from './migration';
import { planDeprecation } from './plan';
import { commitAt, openRepository, workingTree } from './read/git';
import type { Snapshot } from './read/script';
import { Refusal } from './refusal';
import { isComplete, report } from './report';

const HELP = `Usage: wp-block-refresh deprecate <block> [options]

Writes a block's previous version as a deprecation, so that stored content stays valid.
<block> is its name, such as acme/quote.

Options:
  --from <git ref>  The commit that has the previous version. The default is HEAD
  --dry-run         Print the changes and write nothing
  -h, --help        Print this help
  -v, --version     Print the version`;

function readOptions( args: string[] ) {
	try {
		return parseArgs( {
			args,
			allowPositionals: true,
			options: {
				from: { type: 'string' },
				'dry-run': { type: 'boolean' },
				help: { type: 'boolean', short: 'h' },
				version: { type: 'boolean', short: 'v' },
			},
		} );
	} catch ( error ) {
		// Node goes on to explain how to pass a value with a dash, which no block or ref starts with.
		const [ fault ] = ( error as Error ).message.split( /\.\s/ );
		throw new UserError( `${ fault }.\n\n${ HELP }` );
	}
}

/** Writes all of the files, or none. */
function writeFiles( files: Map< string, Buffer >, now: Snapshot ) {
	const onDisk = ( file: string ) => path.join( now.repository.root, file );
	const created: string[] = [];
	// Only the last file exists already, so there is never an edit to take back.
	for ( const [ file, bytes ] of files ) {
		try {
			fs.writeFileSync( onDisk( file ), bytes, { flag: now.read( file ) ? 'w' : 'wx' } );
			created.push( file );
		} catch ( error ) {
			created.forEach( ( each ) => fs.rmSync( onDisk( each ) ) );
			const { message } = error as Error;
			throw new Refusal( `Could not write ${ now.label( file ) } (${ message }).` );
		}
	}
}

/** Returns the exit code. */
export function deprecate( args: string[], version: string ): number {
	const { values, positionals } = readOptions( args );
	if ( values.help || values.version ) {
		console.log( values.version ? version : HELP );
		return 0;
	}
	if ( positionals.length !== 1 ) {
		throw new UserError( `Name one block.\n\n${ HELP }` );
	}
	const [ name ] = positionals;
	// WordPress registers no other names.
	if ( ! /^[a-z][a-z\d-]*\/[a-z][a-z\d-]*$/.test( name ) ) {
		throw new Refusal(
			`${ quoted( name ) } is not a block's name. Give the "name" of its block.json, such as acme/quote.`
		);
	}

	const { from: ref = 'HEAD', 'dry-run': isDryRun = false } = values;
	const repository = openRepository( process.cwd() );
	const now = workingTree( repository );
	const plan = planDeprecation( name, commitAt( repository, ref ), now );
	if ( typeof plan === 'string' ) {
		console.log( `${ plan } No file was changed.` );
		return 0;
	}
	const summary = report( name, ref, plan, now, isDryRun );
	if ( ! isDryRun ) {
		writeFiles( plan.files, now );
	}
	console.log( summary );
	return isComplete( plan ) ? 0 : 1;
}
