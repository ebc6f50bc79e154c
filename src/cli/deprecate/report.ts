import { adviseMigrate } from '../../shared/renamed-block';
import type { Migration } from './migration';
import type { Plan } from './plan';
import { scriptOf, type Snapshot } from './read/script';
import { listed, quoted } from './refusal';

const indent = ( lines: string ) => lines.replace( /^(?=.)/gm, '    ' );

/** The lines that an edit removes and adds, marked as in a diff. */
function changedLines( before: string, after: string ): string {
	const [ old, lines ] = [ before, after ].map( ( text ) => text.split( /\r?\n/ ) );
	// common[ i ][ j ] is the most lines that can be kept, from line i of the one and j of the other.
	const common = Array.from(
		{ length: old.length + 1 },
		() => new Uint32Array( lines.length + 1 )
	);
	for ( let i = old.length - 1; i >= 0; i-- ) {
		for ( let j = lines.length - 1; j >= 0; j-- ) {
			common[ i ][ j ] =
				old[ i ] === lines[ j ]
					? common[ i + 1 ][ j + 1 ] + 1
					: Math.max( common[ i + 1 ][ j ], common[ i ][ j + 1 ] );
		}
	}
	const changed = [];
	for ( let [ i, j ] = [ 0, 0 ]; i < old.length || j < lines.length; ) {
		if ( old[ i ] === lines[ j ] ) {
			[ i, j ] = [ i + 1, j + 1 ];
		} else if ( i < old.length && common[ i + 1 ][ j ] === common[ i ][ j ] ) {
			changed.push( `- ${ old[ i++ ] }` );
		} else {
			changed.push( `+ ${ lines[ j++ ] }`.trimEnd() );
		}
	}
	return changed.join( '\n' );
}

export const describeDecisions = ( decisions: string[] ): string =>
	decisions.length
		? [ 'This needs your decision:', ...decisions.map( ( it ) => `- ${ it }` ) ].join( '\n' )
		: '';

function describeMigration( { steps, readFromMarkup }: Migration ): string[] {
	return [
		...Object.keys( readFromMarkup ).map(
			( name ) => `It reads ${ quoted( name ) } from the previous markup.`
		),
		...steps.flatMap( ( { from, to, convertTo, fallback, isFixed } ) => {
			const value = isFixed
				? `what save wrote in its place, ${ quoted( String( fallback ) ) }`
				: 'its default';
			const actions = [
				from === undefined ? [] : `renames ${ quoted( from ) } to ${ quoted( to ) }`,
				convertTo ? `makes a ${ convertTo } of ${ quoted( to ) }` : [],
			].flat();
			return `Its migrate ${ listed( actions ) || `gives ${ quoted( to ) } ${ value }` }.`;
		} ),
	];
}

/** What was written, and what is left to the developer. */
export function report( name: string, ref: string, plan: Plan, now: Snapshot, isDryRun: boolean ) {
	const { files, changed, copied, migration, chainedCount, slot, linesToAdd } = plan;
	const [ created, edited ] = isDryRun
		? [ 'Would create', 'Would change' ]
		: [ 'Created', 'Changed' ];
	const changes = [ ...files ].map( ( [ file, bytes ] ) => {
		const before = now.read( file );
		const what =
			file === plan.file
				? `${ plan.name } is ${ name } as it was at ${ ref }`
				: `added ${ plan.name } to "deprecated"`;
		const line = `${ before ? edited : created } ${ now.label( file ) }: ${ what }.`;
		if ( ! isDryRun ) {
			return line;
		}
		const code = before
			? changedLines( String( before ), String( bytes ) )
			: String( bytes ).trimEnd();
		return `${ line }\n\n${ indent( code ) }\n`;
	} );
	const stale = migration.unread.map( ( it ) => quoted( it.name ) );
	const details = [
		copied.length && `It has its own copy of ${ listed( copied ) }.`,
		...describeMigration( migration ),
		chainedCount && 'The older deprecations run that migrate too.',
		plan.isRendered &&
			stale.length &&
			`PHP gets what is stored until each post is saved again, so keep it reading the previous ${ listed( stale ) }.`,
		...adviseMigrate( name ).map(
			( it ) => `Visitors get stored blocks in the old form. ${ it }`
		),
	];
	return [
		`Since ${ ref }, ${ name } has changed its ${ listed( changed ) }.`,
		[ ...changes, ...details ].filter( Boolean ).join( '\n' ).trimEnd(),
		slot.kind === 'manual' &&
			`It is not in use yet, as ${ slot.reason }. Add this to ${ scriptOf( slot.node ).label }:\n\n${ indent( linesToAdd!.join( '\n' ) ) }`,
		describeDecisions( plan.decisions ),
	]
		.filter( Boolean )
		.join( '\n\n' );
}
