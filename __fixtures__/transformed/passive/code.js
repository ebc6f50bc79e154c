import { registerBlockType } from '@wordpress/blocks';
import { createRoot } from 'react-dom/client';

registerBlockType( 'acme/card', {} );

createRoot( element ).render( app );
setTimeout( later, 10 );
window.setInterval( poll, 1000 );
addEventListener( 'resize', measure );
document.addEventListener( 'click', close );
element.addEventListener( 'click', close );
