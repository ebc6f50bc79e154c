// For each kind of file: an edit that leaves a mark, and a function that finds the mark in a frame.

const KINDS = [
	{
		pattern: /\.[cm]?[jt]sx?$/,
		edit: ( text, mark ) => `${ text }\n;globalThis.${ mark } = true;\n`,
		find: ( mark ) => mark in window,
	},
	{
		pattern: /\.s?css$/,
		// A swapped stylesheet is reported in the terminal alone.
		isSilent: true,
		edit: ( text, mark ) => `${ text }\n:root { --${ mark }: 1; }\n`,
		find: ( mark ) =>
			!! getComputedStyle( document.documentElement ).getPropertyValue( `--${ mark }` ),
	},
	{
		pattern: /block\.json$/,
		edit( text, mark ) {
			const { attributes, ...rest } = JSON.parse( text );
			return JSON.stringify( {
				...rest,
				attributes: { ...attributes, [ mark ]: { type: 'string' } },
			} );
		},
		find: ( mark ) =>
			window.wp?.blocks?.getBlockTypes().some( ( it ) => mark in it.attributes ),
	},
	{
		pattern: /\.php$/,
		edit: ( text, mark ) =>
			text.replace(
				'<?php',
				`<?php add_action( 'wp_footer', fn() => print '<i id="${ mark }"></i>' );`
			),
		find: ( mark ) => !! document.getElementById( mark ),
	},
];

export const kindOf = ( file ) => KINDS.find( ( { pattern } ) => pattern.test( file ) );
