// Puts every mutant of a `save` into one copy of its source. `window.mutant` turns one of them on.
import { transformSync } from '@babel/core';

const isLogical = ( node ) => node.type === 'LogicalExpression' && node.operator !== '??';

/** Whether only its truth matters, and so each of its operands is a condition. */
function isCondition( path ) {
	if ( isLogical( path.parent ) ) {
		return path.key === 'left' || isCondition( path.parentPath );
	}
	const isClassCondition =
		path.key === 'value' && path.parentPath.parentPath.parent.callee?.name === 'clsx';
	return path.key === 'test' || isClassCondition;
}

/**
 * Each condition is made always true, and always false, and each HTML element gets another attribute.
 *
 * @param {string}                           source
 * @param {( description: string ) => number} add    Gives the number of a new mutant.
 */
export function withMutants( source, add ) {
	const describe = ( { loc, start, end } ) =>
		`${ loc.start.line }: ${ source.slice( start, end ).replace( /\s+/g, ' ' ).slice( 0, 60 ) }`;
	const plugin = ( { template, types } ) => {
		const isOn = ( description ) =>
			template.expression.ast( `window.mutant === ${ add( description ) }` );
		const visitor = {
			Expression: {
				exit( path ) {
					const { node } = path;
					if ( node.loc && ! isLogical( node ) && isCondition( path ) ) {
						const [ yes, no ] = [ 'true', 'false' ].map( ( value ) =>
							isOn( `${ describe( node ) } is always ${ value }` )
						);
						// Where the condition holds anyway, `a || b` must still give the value of `a`.
						path.replaceWith(
							template.expression
								.ast`${ no } ? false : ${ node } || ${ yes } || ${ types.cloneNode( node ) }`
						);
						path.skip();
					}
				},
			},
			JSXOpeningElement: {
				exit( { node } ) {
					if ( /^([a-z]\w*|Tag\w*|\w+Tag)$/.test( node.name.name ?? '' ) ) {
						const on = isOn( `${ describe( node.name ) } has another attribute` );
						node.attributes.push(
							types.jsxSpreadAttribute(
								template.expression.ast`${ on } && { 'data-new': 1 }`
							)
						);
					}
				},
			},
		};
		return { visitor };
	};
	return transformSync( source, {
		plugins: [ plugin ],
		parserOpts: { plugins: [ 'jsx' ] },
		babelrc: false,
		configFile: false,
	} ).code;
}
