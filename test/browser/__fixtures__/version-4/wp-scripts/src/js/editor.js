// Runs in the block editor. Change the label while a paragraph is selected.
import { registerBlockStyle } from '@wordpress/blocks';
import { __ } from '@wordpress/i18n';

registerBlockStyle( 'core/paragraph', {
	name: 'callout',
	label: __( 'Callout', 'acme-theme' ),
} );
