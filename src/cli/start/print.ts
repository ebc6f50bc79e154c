export const hasColors = !! process.stdout.isTTY && process.stdout.hasColors();

const paint = ( code: number ) => ( text: string ) =>
	hasColors ? `\u001b[${ code }m${ text }\u001b[0m` : text;
export const [ bold, dim, red, yellow ] = [ 1, 2, 31, 33 ].map( paint );

export const printNote = ( text: string ): void => console.log( yellow( text ) );
