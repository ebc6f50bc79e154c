import { registerBlockStyle, registerBlockVariation } from '@wordpress/blocks';
import { __ } from '@wordpress/i18n';

// Rename either one: the open editor follows, and keeps what you have typed.
registerBlockStyle( 'core/paragraph', { name: 'note', label: __( 'Note', 'acme' ) } );

registerBlockVariation( 'core/paragraph', {
	name: 'note',
	title: __( 'Note', 'acme' ),
	attributes: { className: 'is-style-note' },
} );
