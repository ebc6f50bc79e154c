import type { Project } from './project';

const LOCK_FILES = {
	'pnpm-lock.yaml': 'pnpm',
	'yarn.lock': 'yarn',
	'bun.lock': 'bun',
	'bun.lockb': 'bun',
};

export function packageManagerOf( project: Project ) {
	const declared = String( project.packageJson.fields.packageManager ).match( /^(\w+)@/ )?.[ 1 ];
	const locked = Object.entries( LOCK_FILES ).find( ( [ file ] ) => project.has( file ) )?.[ 1 ];
	return declared ?? locked ?? 'npm';
}

const indent = ( lines: string ) => lines.replace( /^/gm, '    ' );

/** What to type to start a project that has a build. */
export function commandsToRun( project: Project, script: string | undefined ): string[] {
	const manager = packageManagerOf( project );
	const needsInstall = project.packageJson.needsInstall || ! project.has( 'node_modules' );
	return [
		...( needsInstall ? [ `${ manager } install` ] : [] ),
		...( script ? [ `${ manager } run ${ script }` ] : [] ),
	];
}

/** What was changed, what is left to the user, and the commands to run next. */
export function report( project: Project, commands: string[], isDryRun: boolean ) {
	const [ created, changed ] = isDryRun
		? [ 'Would create', 'Would change' ]
		: [ 'Created', 'Changed' ];
	const changes = project.changedFiles.flatMap( ( [ name, file ] ) =>
		file.isNew
			? `${ created } ${ name }`
			: file.changes.map( ( change ) => `${ changed } ${ name }: ${ change }` )
	);
	const { manualSteps, notes } = project;

	return [
		changes.join( '\n' ) || ( manualSteps.length ? '' : 'Already set up: nothing to change.' ),
		notes.join( '\n' ),
		...manualSteps.map(
			( { instruction, lines } ) => `${ instruction }\n\n${ indent( lines ) }`
		),
		isDryRun
			? 'This was a dry run: nothing was written.'
			: commands.length && `Next:\n\n${ indent( commands.join( '\n' ) ) }`,
	]
		.filter( Boolean )
		.join( '\n\n' );
}
