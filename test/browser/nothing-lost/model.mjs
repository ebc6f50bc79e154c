// What the editor and the database must hold, worked out from what the user has done.
import { expect } from 'vitest';
import { STORED } from './code.mjs';

const forEachField = ( make ) =>
	Object.fromEntries( Object.entries( STORED ).map( ( [ name, it ] ) => [ name, make( it ) ] ) );

export class Model {
	/** What each field may hold. That is one value, unless Undo has been used since it was seen. */
	possible = forEachField( ( value ) => new Set( [ value ] ) );
	history = forEachField( ( value ) => new Set( [ value ] ) );
	/** The fields that the developer has saved without, past our notice. */
	givenUp = new Set();

	/** Checks these values, which are then known. */
	see( values, where ) {
		for ( const [ name, value ] of Object.entries( values ) ) {
			if ( ! this.givenUp.has( name ) ) {
				expect( [ ...this.possible[ name ] ], `The ${ name } in ${ where }` ).toContain(
					value
				);
				this.possible[ name ] = new Set( [ value ] );
			}
		}
	}

	/** Each letter may end up as an undo step of its own. */
	type( name, before, letters ) {
		[ ...letters ].forEach( ( _, i ) =>
			this.history[ name ].add( before + letters.slice( 0, i + 1 ) )
		);
		this.possible[ name ] = new Set( [ before + letters ] );
	}

	undo() {
		Object.keys( STORED ).forEach(
			( it ) => ( this.possible[ it ] = new Set( this.history[ it ] ) )
		);
	}

	/** Those of these fields that still have to be kept. */
	atStake = ( names ) => names.filter( ( it ) => ! this.givenUp.has( it ) );
}
