// How a `block.json` names scripts, styles and PHP: by handle, or by a path after `file:`.
import path from 'node:path';

const FILE = 'file:';

export type Metadata = Record< string, unknown >;

export const isBlockJson = ( file: string ): boolean => /(^|[\\/])block\.json$/.test( file );

/** A field holds one value or a list of them. */
export const listOf = ( field: unknown ): unknown[] => [ field ?? [] ].flat();

/** Its fields, or none if the text is no JSON object. */
export function parseMetadata( content: Buffer | string | undefined ): Metadata {
	try {
		return { ...JSON.parse( String( content ) ) };
	} catch {
		return {};
	}
}

/** The file that a value in `blockJson` names, if it names one. Both paths have slashes. */
export const fileNamedBy = ( blockJson: string, value: unknown ): string | undefined =>
	typeof value === 'string' && value.startsWith( FILE )
		? path.posix.join( path.posix.dirname( blockJson ), value.slice( FILE.length ) )
		: undefined;

/** The value by which `blockJson` names a file. */
export const referenceTo = ( blockJson: string, file: string ): string =>
	FILE + path.posix.relative( path.posix.dirname( blockJson ), file );
