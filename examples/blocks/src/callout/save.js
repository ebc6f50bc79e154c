import { RichText, useBlockProps } from '@wordpress/block-editor';

export default function save( { attributes } ) {
	const { title, message, tone } = attributes;

	return (
		<aside { ...useBlockProps.save( { className: `is-${ tone }` } ) }>
			<RichText.Content tagName="strong" value={ title } />
			<RichText.Content tagName="p" value={ message } />
		</aside>
	);
}
