// Restores what a backup holds, the latest write first, wherever the content is still what that write left.
import fs from 'node:fs';
import { UserError } from '../../shared/user-error';
import { hashOf, readBackup, type Entry, type OnSite } from './backup';
import { replaceFile } from './files';
import type { Report } from './report';
import { connect, type Connection } from './site/connect';
import { contentOf, fingerprintOf, readAgain } from './site/post';
import { Writer } from './site/writer';

/** Each of these says whether the content is the entry's `before`, or is about to be. */
function restoreFile( { file, place, before, after }: Entry & { file: string }, report: Report ) {
	const hash = fs.existsSync( file ) && hashOf( fs.readFileSync( file ) );
	if ( hash === after ) {
		replaceFile( file, Buffer.from( before ) );
		report.noteChanged( place );
	}
	return hash === after || hash === hashOf( before );
}

async function restorePost(
	{ type, id, place, before, after }: Entry & OnSite,
	{ site, collections, writer }: Connection & { writer: Writer }
) {
	const collection = collections.find( ( it ) => it.type === type );
	if ( writer.isWaiting( id ) ) {
		await writer.flush();
	}
	const post = collection && ( await readAgain( site, collection, [ id ] ) ).get( id );
	const hash = post && fingerprintOf( contentOf( post ) );
	const isRestored = hash === fingerprintOf( before );
	if ( collection && post && hash === after && ! isRestored ) {
		await writer.add( { place, collection, post, content: before } );
	}
	return hash === after || isRestored;
}

export async function undo(
	file: string,
	report: Report,
	env: NodeJS.ProcessEnv
): Promise< void > {
	const sites = new Map< string, Connection & { writer: Writer } >();
	// No site is changed unless all can be.
	for ( const entry of readBackup( file ) ) {
		if ( typeof entry !== 'number' && 'site' in entry && ! sites.has( entry.site ) ) {
			const connection = await connect( entry.site, env );
			if ( connection.refusal ) {
				throw new UserError( connection.refusal );
			}
			sites.set( entry.site, {
				...connection,
				writer: new Writer( connection.site, report ),
			} );
		}
	}

	// A post may have several entries, and the earliest decides whether it is back where it began.
	const edited = new Map< string, string >();
	for ( const entry of readBackup( file ) ) {
		if ( typeof entry === 'number' ) {
			report.leave( file, { line: entry, reason: 'is damaged, and was not restored' } );
			continue;
		}
		report.noteRead();
		const [ key, isRestored ] =
			'file' in entry
				? [ entry.file, restoreFile( entry, report ) ]
				: [
						`${ entry.site } ${ entry.type } ${ entry.id }`,
						await restorePost( entry, sites.get( entry.site )! ),
					];
		if ( isRestored ) {
			edited.delete( key );
		} else {
			edited.set( key, entry.place );
		}
	}
	for ( const { writer } of sites.values() ) {
		await writer.flush();
	}
	edited.forEach( ( place ) =>
		report.leave( place, { reason: 'has been edited or deleted since' } )
	);
}
