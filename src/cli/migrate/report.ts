// What a run has changed and left. What is left is printed at once, so that no list grows with the site.
import type { Left, Plan } from '../../../runtime/content/migrate/protocol';
import { count, oneLine } from '../check/report';

const MAX_DIFFERENCES = 3;
const PROGRESS_MS = 5000;

export class Report {
	/** How many posts and files have changed, or would. */
	changed = 0;
	left = 0;
	private read = 0;
	private lastProgress = Date.now();
	private notes = new Set< string >();
	private blocks = new Map< string, { blocks: number; posts: number; shown: string[][] } >();

	constructor(
		private print: ( text: string ) => void = console.log,
		readonly progress: ( line: string ) => void = ( line ) => console.error( `${ line }…` )
	) {}

	private tick(): void {
		if ( Date.now() - this.lastProgress >= PROGRESS_MS ) {
			this.lastProgress = Date.now();
			this.progress(
				`${ count( this.read, 'post' ) } read, ${ this.changed.toLocaleString( 'en' ) } done`
			);
		}
	}

	noteRead(): void {
		this.read++;
		this.tick();
	}

	noteChanged( place: string, plan?: Plan ): void {
		const seen = new Set< string >();
		for ( const { block, difference } of plan?.changed ?? [] ) {
			const entry = this.blocks.get( block ) ?? { blocks: 0, posts: 0, shown: [] };
			this.blocks.set( block, entry );
			entry.blocks++;
			entry.posts += Number( ! seen.has( block ) );
			if ( difference && ! seen.has( block ) && entry.shown.length < MAX_DIFFERENCES ) {
				entry.shown.push( [ `In ${ place }:`, ...difference ] );
			}
			seen.add( block );
		}
		this.changed++;
		this.tick();
	}

	leave( place: string, { block, line, reason }: Left ): void {
		const subject = `${ place }${ line ? `, line ${ line }` : '' }${ block ? `: ${ block }` : '' }`;
		this.left++;
		this.print( oneLine( `Left alone: ${ subject } ${ reason }.` ) );
	}

	note( sentence: string ): void {
		this.notes.add( oneLine( `Note: ${ sentence }` ) );
	}

	/** Prints the counts and the notes, and then these lines. */
	end( ...lines: string[] ): void {
		const blocks = [ ...this.blocks ].map( ( [ block, it ] ) => [
			`${ block }: ${ count( it.blocks, 'block' ) } in ${ count( it.posts, 'place' ) }`,
			...it.shown.flat().map( ( line ) => `  ${ oneLine( line ) }` ),
		] );
		const paragraphs = [ ...blocks, [ ...this.notes ], lines ].filter( ( it ) => it.length );
		this.print(
			( this.left ? '\n' : '' ) + paragraphs.map( ( it ) => it.join( '\n' ) ).join( '\n\n' )
		);
	}
}
