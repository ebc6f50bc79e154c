'use strict';

const { registerBlockType, registerBlockStyle: style } = require( '@wordpress/blocks' );
const hooks = require( '@wordpress/hooks' );
const ready = require( '@wordpress/dom-ready' );

registerBlockType( 'acme/card', {} );
style( 'acme/card', { name: 'fancy' } );
hooks.addFilter( 'a', 'acme/a', filter );
require( '@wordpress/plugins' ).registerPlugin( 'acme', {} );
ready( start );

module.exports = {};
