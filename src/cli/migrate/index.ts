import path from 'node:path';
import { parseArgs } from 'node:util';
import { argumentFault } from '../../shared/argument-fault';
import { UserError } from '../../shared/user-error';
import { readProject, type RunningProject } from '../check/content';
import { isUrl } from '../check/content/rest';
import { count, oneLine } from '../check/report';
import { CannotTell } from '../check/result';
import { openClosers, setStage, type Closers } from '../check/stage';
import { Backup, defaultBackupFile } from './backup';
import { openEditor } from './editor';
import { contentFiles, migrateFiles, projectFiles } from './files';
import { Report } from './report';
import { withPlans, type Run } from './run';
import { prepareSite } from './site';
import { connect } from './site/connect';
import { undo } from './undo';

const HELP = `Usage: wp-block-refresh migrate [<block>...] [options]
       wp-block-refresh migrate --undo <file>

Rewrites the stored blocks that a deprecation reads, so that visitors get them in their current form.
<block> is a name, such as acme/quote. With no block and no --rename, it does all of the project's.
It exits with 0 if all is done, 1 if it left something alone, and 2 if it stopped.

Options:
  --content <url|file|folder>  A site, a WordPress export or block markup. The default is the project's
                               patterns, templates and parts. A site needs WP_USERNAME, and an
                               application password in WP_PASSWORD
  --rename <old=new>           A block that has a new name, as in acme/team=studio/team
  --write                      Make the changes. Without it, they are only shown
  --backup <file>              Where the old content goes. The default is a new file in ~/.wp-block-refresh
  --undo <file>                Restore what a backup holds
  --with, --wordpress          As for \`check\`
  -h, --help                   Print this help
  -v, --version                Print the version

--content, --rename and --with can be given several times.`;

const BLOCK_NAME = /^[a-z][a-z\d-]*\/[a-z][a-z\d-]*$/;

function readOptions( args: string[] ) {
	try {
		return parseArgs( {
			args,
			allowPositionals: true,
			options: {
				content: { type: 'string', multiple: true },
				rename: { type: 'string', multiple: true },
				write: { type: 'boolean' },
				backup: { type: 'string' },
				undo: { type: 'string' },
				with: { type: 'string', multiple: true },
				wordpress: { type: 'string' },
				help: { type: 'boolean', short: 'h' },
				version: { type: 'boolean', short: 'v' },
			},
		} );
	} catch ( error ) {
		throw new UserError( `${ argumentFault( error ) }. See wp-block-refresh migrate --help.` );
	}
}

function readRenames( values: string[] ): Record< string, string > {
	const pairs = [ ...new Set( values ) ].map( ( it ) => it.split( '=' ) );
	for ( const pair of pairs ) {
		if (
			pair.length !== 2 ||
			! pair.every( ( it ) => BLOCK_NAME.test( it ) ) ||
			pair[ 0 ].startsWith( 'core/' )
		) {
			throw new UserError(
				`--rename takes the old and the new name of one of the project's blocks, as in acme/team=studio/team, and not ${ pair.join( '=' ) }.`
			);
		}
		// In a chain or a swap, a second run would rename the blocks again.
		if ( pairs.flat().filter( ( it ) => it === pair[ 0 ] ).length > 1 ) {
			throw new UserError(
				`--rename names ${ pair[ 0 ] } twice. Give each old name its final one.`
			);
		}
	}
	return Object.fromEntries( pairs );
}

/** No file of the project is known to hold these. */
async function listRegistered( project: RunningProject, files: string[], run: Run ) {
	const slugs = files.map( ( it ) => path.parse( it ).name );
	const posts = [];
	for await ( const post of readProject( project ) ) {
		if (
			/^(pattern|template) /.test( post.place ) &&
			! slugs.includes( post.place.split( '/' ).at( -1 )! )
		) {
			posts.push( post );
		}
	}
	for await ( const [ { place }, plan ] of withPlans( posts, run ) ) {
		if ( plan ) {
			run.report.leave( place, {
				reason: 'is out of date, and registered by PHP. Give its file as --content, or change it by hand',
			} );
		}
	}
}

type Options = ReturnType< typeof readOptions >;

async function migrateAll(
	{ values, positionals }: Options,
	report: Report,
	closers: Closers,
	backup?: Backup
) {
	const wrong = positionals.find( ( it ) => ! BLOCK_NAME.test( it ) );
	if ( wrong !== undefined ) {
		throw new UserError(
			`${ JSON.stringify( wrong ) } is not a block's name, such as acme/quote. Content goes after --content.`
		);
	}
	const renames = readRenames( values.rename ?? [] );
	const sources = [ ...new Set( values.content ) ];
	const stage = setStage(
		{ ...values, root: process.cwd(), onProgress: report.progress },
		closers
	);
	// A wrong path or password is better found before the build than after it.
	const files = sources.length
		? sources.filter( ( it ) => ! isUrl( it ) ).flatMap( contentFiles )
		: projectFiles( stage.layout.folder );
	const connections = await Promise.all(
		sources.filter( isUrl ).map( ( it ) => connect( it, process.env ) )
	);

	const { names, plan, expected, unseen, project } = await openEditor(
		stage,
		positionals,
		renames
	);
	unseen.forEach( ( it ) =>
		report.note(
			`${ it } has a block.json, but is not registered in the post editor, and was not migrated.`
		)
	);
	const run = { names, plan, backup, report };
	const sites = await Promise.all(
		connections.map( ( it ) => prepareSite( it, expected, run ) )
	);
	report.progress( 'Reading the content' );
	await migrateFiles( files, run );
	if ( ! sources.length ) {
		await listRegistered( project, files, run );
		report.note(
			'Only the project’s own files were read. For posts, name a site or an export with --content.'
		);
	}
	for ( const migrateSite of sites ) {
		await migrateSite();
	}
}

const inShell = ( file: string ) => ( /^[\w./:@-]+$/.test( file ) ? file : `"${ file }"` );

function summarise( { changed, left }: Report, verb: string ): string {
	const rest = left ? ` Left ${ left.toLocaleString( 'en' ) } alone, as listed above.` : '';
	return `${ verb } ${ changed ? count( changed, 'place' ) : 'nothing' }.${ rest }`;
}

/** Returns the exit code. */
export async function migrate( args: string[], version: string ): Promise< number > {
	const report = new Report();
	const { closers, close } = openClosers();
	let backup: Backup | undefined;
	let verb = 'Would change';
	const undoLine = () =>
		backup?.isUsed
			? [ `To undo it: npx wp-block-refresh migrate --undo ${ inShell( backup.file ) }` ]
			: [];
	try {
		const options = readOptions( args );
		const { values, positionals } = options;
		if ( values.help || values.version ) {
			console.log( values.help ? HELP : version );
			return 0;
		}
		if ( values.undo !== undefined ) {
			if ( positionals.length || Object.keys( values ).length > 1 ) {
				throw new UserError(
					'--undo takes a backup and nothing else. It restores all of it, at once.'
				);
			}
			verb = 'Restored';
			await undo( values.undo, report, process.env );
		} else {
			if ( values.write ) {
				const file = path.resolve( values.backup ?? defaultBackupFile( process.cwd() ) );
				backup = new Backup( file, () =>
					report.progress( `Keeping the old content in ${ file }` )
				);
				verb = 'Changed';
			}
			await migrateAll( options, report, closers, backup );
		}
		const isPreview = verb === 'Would change' && report.changed;
		report.end(
			summarise( report, verb ) + ( isPreview ? ' To do so, add --write.' : '' ),
			...undoLine()
		);
		return report.left ? 1 : 0;
	} catch ( error ) {
		const { message, stack, code } = error as NodeJS.ErrnoException;
		if ( report.changed || backup?.isUsed ) {
			const next = backup?.isUsed
				? [
						`To go on with the same backup, run this again with --backup ${ inShell( backup.file ) }`,
					]
				: [];
			report.end(
				`${ summarise( report, verb ) } It stopped before the end.`,
				...next,
				...undoLine()
			);
		}
		const detail =
			error instanceof CannotTell
				? error.detail
				: error instanceof UserError || code
					? ''
					: stack;
		console.error( detail ? `${ detail }\n\n${ message }` : oneLine( message ) );
		return 2;
	} finally {
		await close();
	}
}
