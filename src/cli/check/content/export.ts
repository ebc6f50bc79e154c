// Streams a WordPress export (WXR). Real ones are seldom well-formed XML, so the parser is a lenient one.
import sax from 'sax';
import { readTextInChunks } from '../../../shared/text';
import { UserError } from '../../../shared/user-error';
import { entryOf, withUnixLines, type Entry } from './entry';

const FIELDS = [ 'title', 'content:encoded', 'wp:post_id', 'wp:post_type' ];

/** @return Whether the file is an export. Other XML gives no entry. */
export async function* readExport( file: string ): AsyncGenerator< Entry, boolean > {
	const parser = sax.parser( false, { lowercase: true } );
	const entries: Entry[] = [];
	let item: Map< string, string[] > | undefined;
	let field: string[] | undefined;
	let [ isExport, isComplete ] = [ false, false ];

	parser.onopentag = ( { name } ) => {
		if ( name === 'wp:wxr_version' ) {
			[ isExport, isComplete ] = [ true, false ];
		} else if ( name === 'item' && isExport ) {
			item = new Map();
		} else if ( FIELDS.includes( name ) && item && ! item.has( name ) ) {
			item.set( name, ( field = [] ) );
		}
	};
	parser.ontext = parser.oncdata = ( text ) => field?.push( text );
	parser.onclosetag = ( name ) => {
		if ( FIELDS.includes( name ) ) {
			field = undefined;
		} else if ( name === 'item' && item ) {
			const [ title, content, id, type ] = FIELDS.map(
				( it ) => item!.get( it )?.join( '' ) ?? ''
			);
			entries.push(
				entryOf( {
					title,
					id: id.trim(),
					type: type.trim(),
					content: withUnixLines( content ),
				} )
			);
			item = undefined;
		}
		isComplete ||= name === 'rss';
	};
	parser.onerror = () => parser.resume();

	// A warning from PHP, or another export, may come before the root element.
	parser.write( '<file>' );
	for await ( const chunk of readTextInChunks( file ) ) {
		parser.write( chunk );
		yield* entries.splice( 0 );
	}
	if ( isExport && ! isComplete ) {
		throw new UserError(
			`${ file } is cut off at line ${ parser.line + 1 }, as when an export runs out of time. Export it again, in parts or with \`wp export\`.`
		);
	}
	return isExport;
}
