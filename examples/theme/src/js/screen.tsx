import { createRoot } from '@wordpress/element';
import Applause from './applause';
import './screen.scss';

createRoot( document.querySelector( '.applause' )! ).render( <Applause /> );
