import { registerBlockType } from '@wordpress/blocks';

registerBlockType( 'acme/card', {} );

setTimeout( later, 10 );
window.setInterval( poll, 1000 );
addEventListener( 'resize', measure );
document.addEventListener( 'click', close );
element.addEventListener( 'click', close );
