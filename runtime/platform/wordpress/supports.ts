/** What a user can store through a block's `supports`, many of which are still experimental. */
import type { Fields } from '../../shared/values';
import type { BlockType } from '.';

/** The support that has to be on, the path of what it stores, and values that its controls give. */
const SUPPORTS: Array< [ support: string, attribute: string, ...values: unknown[] ] > = [
	[ 'color', 'textColor', 'vivid-red' ],
	[ 'color', 'backgroundColor', 'pale-pink' ],
	[ 'color', 'style.color.text', '#112233' ],
	[ 'color', 'style.color.background', '#ddeeff' ],
	[ 'color.gradients', 'gradient', 'midnight' ],
	[ 'color.gradients', 'style.color.gradient', 'linear-gradient(#112233,#ddeeff)' ],
	[ 'color.link', 'style.elements.link.color.text', '#445566' ],
	[ 'typography.fontSize', 'fontSize', 'large' ],
	[ 'typography.fontSize', 'style.typography.fontSize', '19px' ],
	[ 'typography.lineHeight', 'style.typography.lineHeight', '1.7' ],
	[ 'typography.textAlign', 'style.typography.textAlign', 'center', 'left', 'right' ],
	[ 'typography.__experimentalFontFamily', 'fontFamily', 'serif' ],
	[ 'typography.__experimentalFontWeight', 'style.typography.fontWeight', '600' ],
	[ 'typography.__experimentalLetterSpacing', 'style.typography.letterSpacing', '2px' ],
	[ 'typography.__experimentalTextDecoration', 'style.typography.textDecoration', 'underline' ],
	[ 'typography.__experimentalTextTransform', 'style.typography.textTransform', 'uppercase' ],
	[ 'spacing.padding', 'style.spacing.padding.top', '11px' ],
	[ 'spacing.margin', 'style.spacing.margin.top', '13px' ],
	[ 'spacing.blockGap', 'style.spacing.blockGap', '17px' ],
	[ 'dimensions.minHeight', 'style.dimensions.minHeight', '230px' ],
	[ 'dimensions.aspectRatio', 'style.dimensions.aspectRatio', '4/3' ],
	[ '__experimentalBorder.color', 'borderColor', 'black' ],
	[ '__experimentalBorder.color', 'style.border.color', '#778899' ],
	[ '__experimentalBorder.radius', 'style.border.radius', '5px' ],
	[ '__experimentalBorder.width', 'style.border.width', '3px' ],
	[ 'shadow', 'style.shadow', 'var:preset|shadow|natural' ],
	[ 'layout', 'layout.type', 'flex', 'constrained' ],
	[ 'anchor', 'anchor', 'sample-anchor' ],
];

/** WordPress adds these to most blocks. Made-up values for their other parts would mean nothing. */
export const EDITOR_ATTRIBUTES = [ 'style', 'layout', 'metadata', 'lock' ];

const ALIGNMENTS = [ 'wide', 'left', 'center', 'right', 'full' ];

export function valuesOfSupports(
	type: BlockType
): Array< [ path: string[], values: unknown[] ] > {
	const isOn = ( support: string ) =>
		support.split( '.' ).reduce( ( it, key ) => ( it as Fields )?.[ key ], type.supports );
	const align = isOn( 'align' );
	const styles = ( type.styles ?? [] ) as Array< { name: string } >;
	const rows: typeof SUPPORTS = [
		...SUPPORTS,
		[ 'align', 'align', ...( Array.isArray( align ) ? align : ALIGNMENTS ) ],
		[ '', 'className', 'sample-class', ...styles.map( ( it ) => `is-style-${ it.name }` ) ],
	];
	return rows
		.filter( ( [ support ] ) => ! support || isOn( support ) )
		.map( ( [ , attribute, ...values ] ): [ string[], unknown[] ] => [
			attribute.split( '.' ),
			values,
		] )
		.filter( ( [ path ] ) => type.attributes?.[ path[ 0 ] ] );
}
