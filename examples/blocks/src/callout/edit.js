import { RichText, useBlockProps } from '@wordpress/block-editor';
import { useState } from '@wordpress/element';
import { __ } from '@wordpress/i18n';

export default function Edit( { attributes, setAttributes } ) {
	const { title, message, tone } = attributes;
	// Not saved anywhere: a page reload would set it back to 0.
	const [ claps, setClaps ] = useState( 0 );

	return (
		<aside { ...useBlockProps( { className: `is-${ tone }` } ) }>
			<RichText
				identifier="title"
				tagName="strong"
				placeholder={ __( 'Title', 'example-blocks' ) }
				value={ title }
				onChange={ ( value ) => setAttributes( { title: value } ) }
			/>
			<RichText
				identifier="message"
				tagName="p"
				placeholder={ __( 'Write a message…', 'example-blocks' ) }
				value={ message }
				onChange={ ( value ) => setAttributes( { message: value } ) }
			/>
			<button type="button" onClick={ () => setClaps( claps + 1 ) }>
				Claps: { claps }
			</button>
		</aside>
	);
}
