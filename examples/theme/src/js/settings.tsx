import { createRoot, useState } from '@wordpress/element';

// Type in the field, then change anything here: what you typed stays.
function Settings( { label }: { label: string } ) {
	const [ motto, setMotto ] = useState( '' );
	return (
		<>
			<label>
				{ label }{ ' ' }
				<input value={ motto } onChange={ ( event ) => setMotto( event.target.value ) } />
			</label>
			<p>{ motto.length } characters</p>
		</>
	);
}

createRoot( document.getElementById( 'acme-settings' )! ).render( <Settings label="Motto" /> );
