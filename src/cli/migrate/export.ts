// Copies an export byte for byte, but for the content of the posts that change.
import { isUtf8 } from 'node:buffer';
import fs from 'node:fs';
import { mentionsBlock } from '../../shared/block-comments';
import { whenUnlocked } from '../../shared/locks';
import { entryOf } from '../check/content/entry';
import { readExport } from '../check/content/export';
import { withPlans, type Run } from './run';

const ITEM_END = '</item>';
/** The first choice steps over any other CDATA, which may hold what looks like a field. */
const FIELD =
	/<!\[CDATA\[[^]*?\]\]>|<(title|content:encoded|wp:post_id|wp:post_type)>((?:[^<]*<!\[CDATA\[[^]*?\]\]>)*[^<]*)/dg;

const wrap = ( text: string ) => `<![CDATA[${ text.replaceAll( ']]>', ']]]]><![CDATA[>' ) }]]>`;
const unwrap = ( xml: string ) => xml.replace( /<!\[CDATA\[([^]*?)\]\]>/g, '$1' );
/** Here a character is a byte, so all that is not rewritten stays as it is, in any encoding. */
const bytesOf = ( xml: string ) => Buffer.from( xml, 'latin1' );

/** Pieces that add up to the file. Each but the last ends with an item. */
async function* splitAtItems( file: string ): AsyncIterable< string > {
	let [ text, searched ] = [ '', 0 ];
	for await ( const chunk of fs.createReadStream( file, {
		encoding: 'latin1',
		highWaterMark: 2 ** 20,
	} ) ) {
		text += chunk;
		for ( let index; ( index = text.indexOf( ITEM_END, searched ) ) >= 0; ) {
			searched = index + ITEM_END.length;
			if ( text.lastIndexOf( '<![CDATA[', index ) <= text.lastIndexOf( ']]>', index ) ) {
				yield text.slice( 0, searched );
				[ text, searched ] = [ text.slice( searched ), 0 ];
			}
		}
		searched = Math.max( searched, text.length - ITEM_END.length );
	}
	yield text;
}

async function* readItems( file: string, name: string, { names, report }: Run ) {
	for await ( const xml of splitAtItems( file ) ) {
		// The first piece has the site's title too, which comes earlier.
		const fields = new Map( [ ...xml.matchAll( FIELD ) ].map( ( it ) => [ it[ 1 ], it ] ) );
		const [ title, text, id, type ] = [
			'title',
			'content:encoded',
			'wp:post_id',
			'wp:post_type',
		].map( ( it ) => bytesOf( unwrap( fields.get( it )?.[ 2 ] ?? '' ) ).toString() );
		const place = `${ entryOf( { title, id, type, content: '' } ).place } of ${ name }`;
		const [ start, end ] = fields.get( 'content:encoded' )?.indices![ 2 ] ?? [ 0, 0 ];
		const stored = bytesOf( xml.slice( start, end ) );
		const isExact = isUtf8( stored ) && wrap( text ) === stored.toString();
		if ( ! isExact && mentionsBlock( text.replaceAll( '&lt;', '<' ), names ) ) {
			report.leave( place, { reason: 'is not UTF-8 in CDATA, as WordPress exports it' } );
		}
		yield { place, content: isExact ? text : '', xml, start, end };
	}
}

/** The reader of `check` refuses a file that is cut off. */
async function isExport( file: string ): Promise< boolean > {
	const entries = readExport( file );
	for (;;) {
		const { done, value } = await entries.next();
		if ( done ) {
			return value;
		}
	}
}

export async function migrateExport( file: string, name: string, run: Run ): Promise< void > {
	const { backup, report } = run;
	if ( ! ( await isExport( file ) ) ) {
		return report.note( `${ name } is not a WordPress export, and was passed over.` );
	}
	const [ target, newName ] = [ file, name ].map( ( it ) =>
		it.replace( /\.\w+$/, '.migrated$&' )
	);
	if ( backup && fs.existsSync( target ) ) {
		return report.leave( name, {
			reason: `has ${ newName } beside it already. Delete that to write it again`,
		} );
	}
	const temporary = `${ target }.part`;
	const output =
		backup && ( await fs.promises.open( temporary, 'w', fs.statSync( file ).mode | 0o200 ) );
	const before = report.changed;
	try {
		for await ( const [ item, plan ] of withPlans( readItems( file, name, run ), run ) ) {
			const { place, xml, start, end } = item;
			const content = plan && Buffer.from( wrap( plan.content ) ).toString( 'latin1' );
			await output?.appendFile(
				bytesOf( content ? xml.slice( 0, start ) + content + xml.slice( end ) : xml )
			);
			if ( plan ) {
				report.noteChanged( place, plan );
			}
		}
		if ( output && report.changed > before ) {
			await output.sync();
			await output.close();
			whenUnlocked( () => fs.renameSync( temporary, target ) );
			report.note( `${ name } stays as it is. The new export is ${ newName }.` );
		}
	} catch ( error ) {
		// Nothing of this export has been written.
		report.changed = before;
		throw error;
	} finally {
		if ( output ) {
			await output.close();
			fs.rmSync( temporary, { force: true } );
		}
	}
}
