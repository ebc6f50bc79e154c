// Drives a real editor through one series of steps, and holds it to the model after each.
import { expect } from 'vitest';
import { eventually } from '../../support/eventually.mjs';
import { notesOf } from '../safety/page.mjs';
import { droppedBy, LIBRARIES, ORIGINAL, sourcesOf, valuesIn } from './code.mjs';
import { Model } from './model.mjs';

const other = ( name ) => ( name === 'rating' ? 'stars' : 'rating' );

class Series {
	model = new Model();
	count = 0;

	constructor( { project, site, editor, id, code } ) {
		Object.assign( this, { project, site, editor, id, code } );
		const block = editor.canvas.locator( '[data-type="acme/review"]' );
		this.fields = {
			label: block.getByLabel( 'label', { exact: true } ),
			rating: block.getByLabel( 'rating', { exact: true } ),
			note: block.locator( 'cite' ),
			child: block.locator( '[data-type="core/paragraph"]' ),
		};
		this.notice = editor.page.locator( '.components-notice.is-warning', {
			hasText: 'would drop',
		} );
	}

	read = ( name ) => this.fields[ name ].evaluate( ( it ) => it.value ?? it.textContent );

	/** The post's content, and that of its autosave. */
	readDatabase = () =>
		this.site.php(
			`return array( get_post( ${ this.id } )->post_content, wp_get_post_autosave( ${ this.id } )->post_content ?? null );`
		);

	/** The fields that the code on disk shows in the editor. */
	shown() {
		const hidden = [ ...droppedBy( this.code ), this.code.control !== 'rating' && 'rating' ];
		return this.model
			.atStake( Object.keys( this.fields ) )
			.filter( ( it ) => ! hidden.includes( it ) );
	}

	async check() {
		await this.editor.settle();
		for ( const name of this.shown() ) {
			const possible = [ ...this.model.possible[ name ] ];
			await eventually( () => this.read( name ) ).toBeOneOf( possible );
			this.model.see( { [ name ]: await this.read( name ) }, 'the editor' );
		}
		expect( await this.readDatabase(), 'The database, with no save' ).toEqual( this.stored );
	}

	async type( name ) {
		if ( ! this.shown().includes( name ) ) {
			return;
		}
		const before = await this.read( name );
		const letters = name === 'rating' ? `${ ( ++this.count % 9 ) + 1 }` : `w${ ++this.count }`;
		await this.fields[ name ].evaluate( ( field ) => {
			field.focus();
			if ( field.setSelectionRange ) {
				field.setSelectionRange( field.value.length, field.value.length );
			} else {
				field.ownerDocument
					.getSelection()
					.collapse( field.firstChild, field.firstChild.length );
			}
		} );
		await this.editor.page.keyboard.type( letters );
		this.model.type( name, before, letters );
	}

	async undo() {
		await this.editor.dispatch( 'core', 'undo' );
		this.model.undo();
	}

	/** @param {string} by WordPress's `timer` asks whether it may. A `plugin` or a `preview` does not. */
	async autosave( by ) {
		await this.editor.page.evaluate( async ( cause ) => {
			const [ post, actions ] = [ wp.data.select, wp.data.dispatch ].map( ( it ) =>
				it( 'core/editor' )
			);
			if (
				! post.isEditedPostDirty() ||
				( cause === 'timer' && ! post.isEditedPostAutosaveable() )
			) {
				return;
			}
			// This is how the Preview button saves a post that has meta boxes.
			await ( cause === 'preview'
				? actions.__unstableSaveForPreview( { forceIsAutosaveable: true } )
				: actions.autosave() );
		}, by );
		const now = await this.readDatabase();
		// An autosave may write, but only all of the values.
		now.filter( ( it, index ) => it && it !== this.stored[ index ] ).forEach( ( markup ) =>
			this.model.see( valuesIn( markup ), 'the database after an autosave' )
		);
		this.stored = now;
	}

	async save() {
		const dropped = this.model.atStake( droppedBy( this.code ) );
		if ( dropped.length ) {
			await this.notice.first().waitFor();
			dropped.forEach( ( name ) => this.model.givenUp.add( name ) );
		}
		await this.editor.dispatch( 'core/editor', 'savePost' );
		this.stored = await this.readDatabase();
		this.model.see( valuesIn( this.stored[ 0 ] ), 'the database after a save' );
	}

	/** @return Whether that has changed a file. */
	write( changes ) {
		Object.assign( this.code, changes );
		const files = Object.entries( sourcesOf( this.code ) ).filter(
			( [ file, text ] ) => this.project.read( file ) !== text
		);
		this.project.write( Object.fromEntries( files ) );
		return files.length > 0;
	}

	async edit( changes ) {
		const answers = () =>
			this.editor.logged( /(Swapped|Refreshed) .*src\/review|failed, so/ ).length;
		const before = answers();
		if ( this.write( changes ) ) {
			await eventually( answers ).toBeGreaterThan( before );
		}
	}

	async editAndReload( changes ) {
		const { editor } = this;
		const [ reloads, atStake ] = [
			editor.reloads(),
			this.model.atStake( droppedBy( this.code ) ),
		];
		const loaded = editor.page.waitForEvent( 'load' );
		loaded.catch( () => {} );
		this.write( { ...changes, library: LIBRARIES.find( ( it ) => it !== this.code.library ) } );
		const isHeld = async () =>
			( await notesOf( editor )().catch( () => [] ) ).some( ( it ) =>
				/because saving/.test( it )
			);
		await eventually( async () => editor.reloads() > reloads || isHeld() ).toBe( true );
		if ( editor.reloads() > reloads ) {
			expect( atStake, 'What saving would have dropped when the page reloaded' ).toEqual(
				[]
			);
		} else {
			expect( this.model.givenUp.size + atStake.length, 'Reasons to wait' ).not.toBe( 0 );
			await editor.page.getByRole( 'button', { name: 'Reload now' } ).click();
		}
		await loaded;
		await editor.ready();
		await editor.page.locator( '.components-snackbar', { hasText: 'Reloaded' } ).waitFor();
	}

	async revert() {
		for ( const [ name, value ] of Object.entries( ORIGINAL ) ) {
			await this.edit( { [ name ]: value } );
		}
	}
}

export const STEPS = {
	'type a label': ( it ) => it.type( 'label' ),
	'type a rating': ( it ) => it.type( 'rating' ),
	'type a note': ( it ) => it.type( 'note' ),
	'type in the child': ( it ) => it.type( 'child' ),
	undo: ( it ) => it.undo(),
	autosave: ( it ) => it.autosave( 'timer' ),
	"a plugin's autosave": ( it ) => it.autosave( 'plugin' ),
	preview: ( it ) => it.autosave( 'preview' ),
	save: ( it ) => it.save(),
	'rename in the schema': ( it ) => it.edit( { schema: other( it.code.schema ) } ),
	'rename in the control': ( it ) => it.edit( { control: other( it.code.control ) } ),
	'toggle saving children': ( it ) => it.edit( { savesChildren: ! it.code.savesChildren } ),
	revert: ( it ) => it.revert(),
	async 'throw, type and mend'( it ) {
		await it.edit( { throws: true } );
		await it.type( 'label' );
		await it.edit( { throws: false } );
	},
	reload: ( it ) => it.editAndReload( {} ),
	'rename and reload': ( it ) => it.editAndReload( { schema: other( it.code.schema ) } ),
};

export async function runSeries( world, steps ) {
	const series = new Series( world );
	series.stored = await series.readDatabase();
	const taken = [];
	const take = async ( name, step = STEPS[ name ] ) => {
		taken.push( name );
		await step( series );
		await series.check();
	};
	try {
		for ( const name of [ ...steps, 'revert' ] ) {
			await take( name );
		}
		await take( 'see the autosave released', async ( { notice, editor } ) => {
			await eventually( () => notice.count() ).toBe( 0 );
			expect( await editor.select( 'core/editor', 'isPostAutosavingLocked' ) ).toBe( false );
		} );
		await take( 'save' );
	} catch ( error ) {
		error.message += `\nAfter: ${ taken.join( ', ' ) }`;
		throw error;
	}
}
