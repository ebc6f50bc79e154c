import ready from '@wordpress/dom-ready';
import { default as whenReady } from '@wordpress/dom-ready';
import * as namespace from '@wordpress/dom-ready';

ready( start );
whenReady( start );
namespace.default( start );
namespace?.default( start );
