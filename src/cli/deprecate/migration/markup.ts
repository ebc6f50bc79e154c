// What the code of two versions of `save` shows about the markup that they write.
import type * as t from '@babel/types';
import { fingerprintOf, nodesUsedBy } from '../read/fingerprint';
import { isMember, isName } from '../read/scopes';
import { fieldOf, parentOf, textOf, withWrappers } from '../read/script';
import { dataOf, keyOf, outsideNameOf, type Data } from '../read/values';
import type { Version } from '../read/version';
import { dataIn, isInComment, typesOf, type Attributes } from './definitions';

/** Stands for an element's content, where the name of an HTML attribute would otherwise be. */
const CONTENT = 'children';

const codeOf = ( { save }: Version ) => ( save ? nodesUsedBy( save ) : [] );

/** The prop that an expression is the value of. */
function propOf( value: t.Node ): string | undefined {
	const node = withWrappers( value );
	const parent = parentOf( node );
	switch ( parent?.type ) {
		case 'JSXExpressionContainer':
			return propOf( parent );
		case 'MemberExpression':
			return parent.property === node ? propOf( parent ) : undefined;
		case 'JSXElement':
		case 'JSXFragment':
			return CONTENT;
		case 'JSXAttribute':
			return parent.value === node ? textOf( parent.name ) : undefined;
		case 'ObjectProperty':
			return fieldOf( node ) === 'value' && parentOf( parent )!.type === 'ObjectExpression'
				? keyOf( parent )
				: undefined;
		case 'CallExpression': {
			const index = ( parent.arguments as t.Node[] ).indexOf( node );
			const callee = outsideNameOf( parent.callee ) ?? '';
			if ( index === 0 && /\.(__|_x)$/.test( callee ) ) {
				return propOf( parent );
			}
			return index > 1 && callee.endsWith( '.createElement' ) ? CONTENT : undefined;
		}
	}
}

/** RichText.Content takes its content as `value`. */
const placeIn = ( prop: string | undefined ) => ( prop === 'value' ? CONTENT : prop );

function fixedValuesIn( version: Version ) {
	return codeOf( version ).flatMap( ( node ) => {
		const value =
			node.type === 'JSXText'
				? node.value.trim().replace( /\s*\n\s*/g, ' ' )
				: dataOf( node );
		const prop = value && typeof value !== 'object' ? propOf( node ) : undefined;
		return prop && prop !== 'className' ? [ { prop, value: value as Data } ] : [];
	} );
}

/** A new attribute that stands where the previous `save` wrote a fixed value. */
export interface Filled {
	/** Whether its definition can find that value in the previous markup. */
	isReadable: boolean;
	/** Missing if it could be one of several. */
	value?: Data;
}

export function findFilled( before: Version, now: Version, gained: Attributes, old: Attributes ) {
	const [ earlier, later ] = [ before, now ].map( fixedValuesIn );
	const onlyIn = ( all: typeof earlier, others: typeof earlier, place: string ) =>
		all
			.filter( ( { prop } ) => placeIn( prop ) === place )
			.filter(
				( { value } ) =>
					! others.some( ( it ) => it.value === value && placeIn( it.prop ) === place )
			)
			.filter(
				( { value }, index, rest ) =>
					rest.findIndex( ( it ) => it.value === value ) === index
			);
	const placeOf = ( name: string, definition: t.Node ) => {
		const source = dataIn( definition, 'source' );
		if ( source === 'attribute' ) {
			return placeIn( String( dataIn( definition, 'attribute' ) ) );
		}
		if ( source ) {
			return /^(html|text|rich-text)$/.test( String( source ) ) ? CONTENT : undefined;
		}
		const uses = codeOf( now ).filter( ( node ) => isName( node ) && node.name === name );
		return placeIn( uses.map( propOf ).find( Boolean ) );
	};
	const target = ( definition: t.Node ) =>
		String( [ 'selector', 'attribute' ].map( ( key ) => dataIn( definition, key ) ) );
	const wordsIn = ( text: string ): string[] => text.match( /[\w-]+/g ) ?? [];
	const words = codeOf( before ).flatMap( ( node ) => {
		const text = node.type === 'JSXIdentifier' ? node.name : dataOf( node );
		return typeof text === 'string' ? wordsIn( text ) : [];
	} );

	const places = [ ...gained ].map( ( [ name, definition ] ) => placeOf( name, definition ) );
	const filled = new Map< string, Filled >();
	[ ...gained ].forEach( ( [ name, definition ], index ) => {
		const place = places[ index ];
		const gone = place ? onlyIn( earlier, later, place ) : [];
		// Text that was only reworded has become no attribute.
		if ( ! place || gone.length <= onlyIn( later, earlier, place ).length ) {
			return;
		}
		const isReadable =
			! isInComment( definition ) &&
			dataOf( definition ) !== undefined &&
			wordsIn( String( dataIn( definition, 'selector' ) ?? '' ) ).every( ( it ) =>
				words.includes( it )
			) &&
			! [ ...old.values() ].some(
				( it ) => ! isInComment( it ) && target( it ) === target( definition )
			);
		const [ { prop, value } ] = gone;
		const isCertain =
			gone.length === 1 &&
			places.filter( ( it ) => it === place ).length === 1 &&
			[ typeof value, undefined ].some( ( type ) => typesOf( definition )[ 0 ] === type );
		const isHtml =
			prop === CONTENT &&
			/^(html|rich-text)$/.test( String( dataIn( definition, 'source' ) ) );
		const stored = isHtml
			? String( value ).replaceAll( '&', '&amp;' ).replaceAll( '<', '&lt;' )
			: value;
		filled.set( name, { isReadable, value: isCertain ? stored : undefined } );
	} );
	return filled;
}

/** Describes each piece of code that gives an element its classes. */
export function classCodeOf( version: Version ): string[] {
	return codeOf( version ).flatMap( ( node ) => {
		const isClass =
			node.type !== 'JSXExpressionContainer' &&
			! isMember( parentOf( node ) ?? node ) &&
			/^class(Name)?$/.test( propOf( node ) ?? '' );
		if ( isClass ) {
			return fingerprintOf( node );
		}
		return isMember( node ) && outsideNameOf( node )?.endsWith( '.useBlockProps.save' )
			? 'useBlockProps'
			: [];
	} );
}

export const savesInnerBlocks = ( version: Version ): boolean =>
	codeOf( version ).some(
		( node ) =>
			( isName( node ) || isMember( node ) || node.type === 'JSXMemberExpression' ) &&
			/\b(InnerBlocks|innerBlocks|useInnerBlocksProps)\b/.test(
				outsideNameOf( node ) ?? textOf( node )
			)
	);
