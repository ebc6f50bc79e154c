import { InspectorControls } from '@wordpress/block-editor';
import { PanelBody } from '@wordpress/components';
import { createHigherOrderComponent } from '@wordpress/compose';
import { addFilter } from '@wordpress/hooks';
import { __ } from '@wordpress/i18n';
import { count } from '@wordpress/wordcount';

const withWordCount = createHigherOrderComponent(
	( BlockEdit ) => ( props ) => (
		<>
			<BlockEdit { ...props } />
			{ props.name === 'example/callout' && (
				<InspectorControls>
					<PanelBody title={ __( 'Length', 'example-blocks' ) }>
						Words: { count( props.attributes.message ?? '', 'words' ) }
					</PanelBody>
				</InspectorControls>
			) }
		</>
	),
	'withWordCount'
);

addFilter( 'editor.BlockEdit', 'example/word-count', withWordCount );
