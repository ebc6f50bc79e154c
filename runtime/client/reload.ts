export function reloadPage( file: string, cause: string ): void {
	console.warn( `[block-refresh] Reloaded the page: ${ file } ${ cause }` );
	location.reload();
}
