/** A fault that the user can put right. Its message names the cause and the fix. */
export class UserError extends Error {
	constructor( message: string ) {
		super( message );
		// Other tools print what is thrown, and a stack would bury the message.
		this.stack = message;
	}
}
