import { parseCLI } from 'vitest/node';

/** Whether these arguments of `vitest run` name files, and whether they name tests with `-t`. */
export function choosesTests( args ) {
	const { filter, options } = parseCLI( [ 'vitest', 'run', ...args ], {
		allowUnknownOptions: true,
	} );
	return { namesFiles: filter.length > 0, namesTests: options.testNamePattern !== undefined };
}
