/** Leaves one file to the user. Its message ends the sentence "It was left alone, as…". */
export class UnsafeEdit extends Error {}
