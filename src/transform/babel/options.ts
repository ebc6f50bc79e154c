/** Neither the plugin nor the preset takes any. */
export function refuseOptions( name: string, options: object ): void {
	const [ option ] = Object.keys( options );
	if ( option !== undefined ) {
		throw new Error(
			`${ name } has no option "${ option }". Remove it from your Babel config.`
		);
	}
}
