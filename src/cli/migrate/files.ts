// Migrates files of block markup and PHP patterns in place.
import fs from 'node:fs';
import path from 'node:path';
import { mentionsBlock } from '../../shared/block-comments';
import { whenUnlocked } from '../../shared/locks';
import { isInside, relativePath } from '../../shared/paths';
import { decode, EncodingError, rewrite } from '../../shared/text';
import { UserError } from '../../shared/user-error';
import { EXPORT, filesIn, MARKUP, MAX_MEGABYTES } from '../check/content/files';
import { FOLDERS } from '../check/content/project';
import { hashOf } from './backup';
import { migrateExport } from './export';
import { withPlans, type Run } from './run';

const PHP = /\.php$/i;

const statOf = ( file: string ) => fs.statSync( file, { throwIfNoEntry: false } );
const isPattern = ( file: string ) =>
	PHP.test( file ) && file.split( path.sep ).includes( 'patterns' );

export const projectFiles = ( project: string ): string[] =>
	FOLDERS.map( ( name ) => path.join( project, name ) )
		.flatMap( ( folder ) => ( statOf( folder )?.isDirectory() ? filesIn( folder ) : [] ) )
		.filter( ( it ) => it.endsWith( '.html' ) || isPattern( path.relative( project, it ) ) );

/** The files that a value of `--content` stands for. */
export function contentFiles( source: string ): string[] {
	const [ start, stats ] = [ path.resolve( source ), statOf( source ) ];
	if ( ! stats ) {
		throw new UserError(
			`--content ${ source } does not exist. Name a file, a folder, or a site's URL with https://.`
		);
	}
	const isFolder = stats.isDirectory();
	const files = ( isFolder ? filesIn( start ) : [ start ] ).filter(
		( it ) =>
			EXPORT.test( it ) ||
			MARKUP.test( it ) ||
			( isFolder ? isPattern( path.relative( path.dirname( start ), it ) ) : PHP.test( it ) )
	);
	if ( ! files.length ) {
		throw new UserError(
			`--content ${ source } ${ isFolder ? 'has no' : 'is not an' } export (.xml), file of block markup (.html, .txt) or pattern (.php). Unpack an archive first.`
		);
	}
	return files;
}

export const placeOf = ( file: string ): string =>
	isInside( process.cwd(), file ) ? relativePath( process.cwd(), file ) : file;

/** Whenever the command is killed, the file is all old or all new. A link stays a link. */
export function replaceFile( file: string, bytes: Buffer ): void {
	const real = fs.realpathSync( file );
	const temporary = path.join( path.dirname( real ), `.${ path.basename( real ) }.migrating` );
	// A rename would replace a file that is read-only too.
	fs.accessSync( real, fs.constants.W_OK );
	const descriptor = fs.openSync( temporary, 'w' );
	try {
		try {
			fs.writeFileSync( descriptor, bytes );
			fs.fsyncSync( descriptor );
		} finally {
			fs.closeSync( descriptor );
		}
		fs.chmodSync( temporary, fs.statSync( real ).mode );
		whenUnlocked( () => fs.renameSync( temporary, real ) );
	} finally {
		fs.rmSync( temporary, { force: true } );
	}
}

async function* readMarkup( files: string[], { names, report }: Run ) {
	for ( const file of files ) {
		const place = placeOf( file );
		if ( fs.statSync( file ).size > MAX_MEGABYTES * 2 ** 20 ) {
			report.leave( place, {
				reason: `is over ${ MAX_MEGABYTES } MB, too much for one post`,
			} );
			continue;
		}
		const bytes = fs.readFileSync( file );
		try {
			yield { file, place, bytes, content: decode( bytes, place ), isPhp: PHP.test( file ) };
		} catch ( error ) {
			if ( ! ( error instanceof EncodingError ) ) {
				throw error;
			}
			if ( mentionsBlock( bytes.toString( 'latin1' ).replaceAll( '\0', '' ), names ) ) {
				report.leave( place, { reason: 'is not UTF-8. Save it as UTF-8' } );
			}
		}
	}
}

export async function migrateFiles( files: string[], run: Run ): Promise< void > {
	const { backup, report } = run;
	// Two paths may lead to one file.
	const distinct = new Map( files.map( ( it ) => [ fs.realpathSync( it ), it ] ) );
	const markup = [ ...distinct.values() ].filter( ( it ) => ! EXPORT.test( it ) );
	for await ( const [ { file, place, bytes }, plan ] of withPlans(
		readMarkup( markup, run ),
		run
	) ) {
		if ( plan && backup ) {
			if ( ! statOf( file ) || ! bytes.equals( fs.readFileSync( file ) ) ) {
				report.leave( place, { reason: 'has changed since it was read. Run this again' } );
				continue;
			}
			const after = rewrite( bytes, place, () => plan.content );
			backup.add( [ { file, place, before: bytes.toString(), after: hashOf( after ) } ] );
			replaceFile( file, after );
		}
		if ( plan ) {
			report.noteChanged( place, plan );
		}
	}
	for ( const file of [ ...distinct.values() ].filter( ( it ) => EXPORT.test( it ) ) ) {
		await migrateExport( file, placeOf( file ), run );
	}
}
