// Names for the variables that we write.

export const RESERVED =
	/^(attributes|rest|arguments|await|break|case|catch|class|const|continue|debugger|default|delete|do|else|enum|eval|export|extends|false|finally|for|function|if|implements|import|in|instanceof|interface|let|new|null|package|private|protected|public|return|static|super|switch|this|throw|true|try|typeof|var|void|while|with|yield)$/;

export const camelCase = ( name: string ): string =>
	name.replace( /[^\w$]+(\w?)/g, ( _, next ) => next.toUpperCase() ).replace( /^(?=\d|$)/, '_' );

export function freeName( wanted: string, isTaken: ( name: string ) => boolean ): string {
	let name = wanted;
	for ( let count = 2; isTaken( name ); count++ ) {
		name = `${ wanted }_${ count }`;
	}
	return name;
}
