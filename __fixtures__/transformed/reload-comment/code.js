// @block-refresh reload
import './polyfill';

setTimeout( later, 10 );
