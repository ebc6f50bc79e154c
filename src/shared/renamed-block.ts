// The browser's code imports this file too.

interface Described {
	name: string;
	/** Missing if they are not known. */
	attributes?: object;
}

/** WordPress gives blocks these for their `supports`, so they say nothing about any one block. */
export const COMMON_ATTRIBUTE =
	/^(lock|metadata|className|style|align|anchor|ariaLabel|layout|(background|text|border)Color|gradient|font(Size|Family)|shadow|fitText|textAlign)$/;

const slugOf = ( { name }: Described ) => name.split( '/' )[ 1 ];

function hasLikeAttributes( ...blocks: Described[] ): boolean {
	const [ a, b ] = blocks.map(
		( { attributes } ) =>
			attributes &&
			Object.keys( attributes ).filter( ( it ) => ! COMMON_ATTRIBUTE.test( it ) )
	);
	return (
		!! a &&
		!! b &&
		a.filter( ( it ) => b.includes( it ) ).length * 2 >= Math.max( a.length, b.length )
	);
}

/** The name of the one new block that is like a block that has gone. */
export function findSuccessor( gone: Described, added: Described[] ): string | undefined {
	const namesakes = added.filter( ( it ) => slugOf( it ) === slugOf( gone ) );
	const like = namesakes.length
		? namesakes
		: added.filter( ( it ) => hasLikeAttributes( gone, it ) );
	return like.length === 1 ? like[ 0 ].name : undefined;
}

export const adviseRename = ( from: string, to: string ): string =>
	`If it is now ${ to }: npx wp-block-refresh migrate --rename ${ from }=${ to } --content <site>`;

/** `migrate` leaves WordPress's own blocks alone. */
export const adviseMigrate = ( name: string ): string[] =>
	name.startsWith( 'core/' )
		? []
		: [
				`To update them after the release: npx wp-block-refresh migrate ${ name } --content <site>`,
			];
