import { RichText, useBlockProps } from '@wordpress/block-editor';

export default function Edit( { attributes, setAttributes } ) {
	return (
		<RichText
			{ ...useBlockProps() }
			tagName="p"
			placeholder="Say hello"
			value={ attributes.text }
			onChange={ ( text ) => setAttributes( { text } ) }
		/>
	);
}
