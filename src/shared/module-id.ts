/** The file's path in a module id such as `./src/index.js` or `./loader.js!./src/style.scss`. */
export const fileOfModule = ( id: string | number ): string =>
	String( id ).replace( /^.*!/, '' ).replace( /^\.\//, '' );
