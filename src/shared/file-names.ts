/**
 * What all spellings of one file's name have in common. Windows and macOS ignore the case of letters,
 * and macOS also whether an accent is a character of its own. An import or a URL may use any spelling.
 */
export const foldName = ( name: string ): string => name.normalize().toLowerCase();
