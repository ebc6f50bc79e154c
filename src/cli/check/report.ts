// A result as text, and as annotations for GitHub Actions.
import { relativePath } from '../../shared/paths';
import { adviseMigrate, adviseRename } from '../../shared/renamed-block';
import type { Finding, Result } from './result';

const MAX_PLACES = 5;
const MAX_INPUT = 400;

export interface Report extends Result {
	from: string;
	/** The findings that `--allow` accepts, which `findings` then lacks. */
	allowed: Finding[];
}

export const count = ( number: number, noun: string ) =>
	`${ number.toLocaleString( 'en' ) } ${ noun }${ number === 1 ? '' : 's' }`;

/** Content must not move a terminal's cursor, nor give a CI runner a command. */
export const oneLine = ( text: string ) =>
	text.replace( /\s*[\r\n]\s*|\p{Cc}/gu, ' ' ).replaceAll( '##[', '## [' );

/** What `--allow` takes to accept it. */
export const allowanceOf = ( { block, attribute }: Finding ): string =>
	attribute ? `${ block }:${ attribute }` : block;

function listPlaces( places: string[] ): string[] {
	const more = places.length - MAX_PLACES;
	return [
		...places.slice( 0, MAX_PLACES ),
		...( more > 0 ? [ `${ more.toLocaleString( 'en' ) } more (--json lists all)` ] : [] ),
	];
}

export function describeFinding( finding: Finding ): string {
	const { block, message, input, difference, samples, places } = finding;
	const where = [ ...( samples ? [ count( samples, 'sample' ) ] : [] ), ...listPlaces( places ) ];
	const shown = input.length > MAX_INPUT ? `${ input.slice( 0, MAX_INPUT ) }…` : input;
	return [
		`${ block } ${ message }`,
		`  In: ${ where.join( ', ' ) }`,
		...( input ? [ `  Stored: ${ shown }` ] : [] ),
		...difference.map( ( line ) => `  ${ line }` ),
	]
		.map( oneLine )
		.join( '\n' );
}

function adviceFor( finding: Finding, from: string ): string[] {
	const { block, kind, successor } = finding;
	const ref = /^[\w./@~^-]+$/.test( from ) ? from : JSON.stringify( from );
	return [
		...( kind === 'invalid' || kind === 'lost'
			? [ `  To keep it: npx wp-block-refresh deprecate ${ block } --from ${ ref }` ]
			: [] ),
		...( successor ? [ `  ${ adviseRename( block, successor ) }` ] : [] ),
		oneLine( `  If that is intended: --allow ${ allowanceOf( finding ) }` ),
	];
}

function describeOutdated( { block, places, missed }: Result[ 'outdated' ][ number ] ): string {
	const posts = places.length ? count( places.length, 'post' ) : 'stored posts';
	return (
		`${ block } is migrated only in the editor. Visitors get the old form from ${ posts } until each is saved again` +
		( missed.length ? `, and render.php will miss ${ missed.join( ', ' ) }.` : '.' )
	);
}

/** What the result does not vouch for. */
function warningsOf( { gaps, notes, counts }: Report ): string[] {
	const unreadable = Object.entries( counts ).filter( ( [ , it ] ) => it.alreadyInvalid );
	return [
		...gaps.map( ( { block, reason } ) => `${ block } ${ reason }.` ),
		...unreadable.map(
			( [ block, { alreadyInvalid } ] ) =>
				`${ block } has ${ count( alreadyInvalid, 'stored block' ) } that the old version could not read either.`
		),
		...notes,
	].map( oneLine );
}

export function describe( report: Report ): string {
	const { from, findings, allowed, samples, posts } = report;
	const warnings = warningsOf( report );
	const tried = `${ count( samples, 'sample' ) } and ${ count( posts, 'post' ) }`;
	const other = allowed.length ? 'other ' : '';
	return [
		...findings.map( ( it ) => [ describeFinding( it ), ...adviceFor( it, from ) ] ),
		allowed.map( ( it ) => oneLine( `Allowed: ${ it.block } ${ it.message }` ) ),
		report.outdated
			.flatMap( ( it ) => [
				describeOutdated( it ),
				...adviseMigrate( it.block ).map( ( line ) => `  ${ line }` ),
			] )
			.map( oneLine ),
		warnings.map( ( it ) => `Note: ${ it }` ),
		[
			findings.length
				? `${ count( findings.length, 'finding' ) } since ${ from }, in ${ tried }.`
				: `Found no ${ other }harm since ${ from }, in ${ tried }.` +
					( warnings.length
						? ` See the ${ count( warnings.length, 'note' ) } above.`
						: '' ),
		],
	]
		.filter( ( lines ) => lines.length )
		.map( ( lines ) => lines.join( '\n' ) )
		.join( '\n\n' );
}

/** A workflow command of GitHub Actions. */
export function annotation(
	level: 'error' | 'warning',
	text: string,
	{ title = 'wp-block-refresh check', file }: { title?: string; file?: string } = {}
): string {
	const escape = ( value: string, pattern: RegExp ) =>
		value.replace( pattern, encodeURIComponent );
	const properties = Object.entries( { title, file } ).flatMap( ( [ name, value ] ) =>
		value ? `${ name }=${ escape( value, /[%\r\n:,]/g ) }` : []
	);
	return `::${ level } ${ properties.join( ',' ) }::${ escape( text, /[%\r\n]/g ) }`;
}

export function annotate( report: Report, blockFiles: Map< string, string >, workspace: string ) {
	return [
		...report.findings.map( ( finding ) => {
			const file = blockFiles.get( finding.block );
			return annotation( 'error', describeFinding( finding ), {
				title: `${ finding.block }: ${ finding.kind }`,
				file: file && relativePath( workspace, file ),
			} );
		} ),
		...warningsOf( report ).map( ( text ) => annotation( 'warning', text ) ),
	];
}
