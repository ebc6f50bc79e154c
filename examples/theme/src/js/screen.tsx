import { createRoot } from '@wordpress/element';
import Applause from './applause';
import './screen.scss';

const container = document.createElement( 'aside' );
container.className = 'applause';
document.body.append( container );

createRoot( container ).render( <Applause /> );
