import { registerBlockStyle, registerBlockType, registerBlockVariation } from '@wordpress/blocks';
import { __ } from '@wordpress/i18n';

import metadata from './block.json';
import Edit from './edit';
import save from './save';
import './word-count';
import './style.scss';
import './editor.scss';

registerBlockType( metadata.name, {
	icon: 'megaphone',
	example: { attributes: { title: __( 'Good to know', 'example-blocks' ) } },
	edit: Edit,
	save,
} );

registerBlockStyle( metadata.name, {
	name: 'outline',
	label: __( 'Outline', 'example-blocks' ),
} );

registerBlockVariation( metadata.name, {
	name: 'tip',
	title: __( 'Tip', 'example-blocks' ),
	icon: 'lightbulb',
	attributes: { tone: 'tip' },
	isActive: [ 'tone' ],
} );
