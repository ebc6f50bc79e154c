/**
 * Checks that a record's content came back whole after a reload. The page may have loaded other code
 * than it left with, and WordPress's parser drops what that code does not read, without a word.
 */
import { nameValues, reportLossAfterReload, type DroppedValue } from '../notices/content';
import { blocksIn, judge, read, type Reading } from '../../content/verdict';
import { wp, type EntityId } from '../../platform/wordpress';
import { lastSaveOf } from '../../platform/wordpress/record-content';
import { checkBeforeSaving, namesWithLosses, openBlocks, setLoss } from './losses';

/** Some markup, and what each of its blocks held under the code from before a reload. */
export interface Expectation {
	markup: string;
	readings: Reading[][];
}

/** The records that did not come back whole, by their id as text, until they are saved. */
const incomplete = new Map< string, { entity: EntityId; expectations: Expectation[] } >();

export function expectationsFor( entity: EntityId, markup: string ): Expectation[] {
	const lossy = namesWithLosses();
	// Only earlier code knows of a value that today's would drop.
	const readings = ( blocksIn( markup ) ?? [] ).map(
		( raw ) =>
			( lossy.includes( raw.blockName! ) && openBlocks()?.readInEachFormat( raw ) ) || [
				read( raw ),
			]
	);
	return [ { markup, readings }, ...( incomplete.get( entity.join() )?.expectations ?? [] ) ];
}

const findDropped = ( { markup, readings }: Expectation ): DroppedValue[] =>
	( blocksIn( markup ) ?? [] ).flatMap( ( raw, index ) =>
		readings[ index ]
			.flatMap( ( reading ) => judge( raw, reading ).losses )
			.filter( ( { what } ) => what === 'value' || what === 'inner blocks' )
			.map( ( loss ) => ( { blockName: raw.blockName!, loss } ) )
	);

function check(): void {
	const dropped = [ ...incomplete.values() ].flatMap( ( it ) =>
		it.expectations.flatMap( findDropped )
	);
	const names = dropped.map( ( { blockName } ) => blockName );
	setLoss( 'reload', names.length ? { text: nameValues( dropped ), names } : undefined );
	reportLossAfterReload( nameValues( dropped ) );
}

function forgetSaved(): void {
	for ( const [ key, { entity } ] of incomplete ) {
		const save = lastSaveOf( entity );
		if ( save && ! save.pending && ! save.error && ! save.isAutosave ) {
			incomplete.delete( key );
			check();
		}
	}
}

/** @param all The first is for the markup that the record should have now. */
export function checkWhatCameBack( entity: EntityId, all: Expectation[] ): void {
	const { data } = wp();
	const { content } = data!.select( 'core' )!.getEditedEntityRecord( ...entity );
	// If the record has been saved elsewhere in the meantime, nothing is known about it.
	const expectations =
		content === all[ 0 ].markup ? all.filter( ( it ) => findDropped( it ).length ) : [];
	if ( ! expectations.length ) {
		return;
	}
	if ( ! incomplete.size ) {
		data!.subscribe( forgetSaved, 'core' );
		data!.subscribe( check, 'core/blocks' );
		checkBeforeSaving( check );
	}
	incomplete.set( entity.join(), { entity, expectations } );
	check();
}
