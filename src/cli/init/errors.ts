/** Stops init. Its message names the cause and the fix, and needs no stack. */
export class UserError extends Error {}

/** Leaves one file to the user. Its message ends the sentence "It was left alone, as…". */
export class UnsafeEdit extends Error {}
