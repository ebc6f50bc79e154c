import { createRoot, render } from '@wordpress/element';
import ReactDOM from 'react-dom';

if ( createRoot ) {
	createRoot( node ).render( app );
} else {
	render( app, node );
}
ReactDOM.createRoot( node );
ReactDOM.render( app, node );
