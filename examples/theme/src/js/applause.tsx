import { useState } from '@wordpress/element';

// Click the button, then change its text: the count stays.
export default function Applause() {
	const [ count, setCount ] = useState( 0 );
	return <button onClick={ () => setCount( count + 1 ) }>Applause: { count }</button>;
}
