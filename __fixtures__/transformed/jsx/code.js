import { addFilter } from '@wordpress/hooks';

export function Panel() {
	addFilter( 'a', 'acme/a', filter );
	return <button onClick={ () => addFilter( 'b', 'acme/b', filter ) } />;
}
