/** A mistake in the user's project. Its message is all that they need: show it without a stack. */
export class AssetsError extends Error {
	override name = 'AssetsError';
}
