import type { Project } from './project';

const LOCK_FILES = {
	'pnpm-lock.yaml': 'pnpm',
	'yarn.lock': 'yarn',
	'bun.lock': 'bun',
	'bun.lockb': 'bun',
};

function packageManagerOf( project: Project ) {
	const declared = String( project.packageJson.fields.packageManager ).match( /^(\w+)@/ )?.[ 1 ];
	const locked = Object.entries( LOCK_FILES ).find( ( [ file ] ) => project.has( file ) )?.[ 1 ];
	return declared ?? locked ?? 'npm';
}

const indent = ( lines: string ) => lines.replace( /^/gm, '    ' );

/** What was changed, what is left to the user, and the command to run next. */
export function report( project: Project, script: string | undefined, isDryRun: boolean ) {
	const [ created, changed ] = isDryRun
		? [ 'Would create', 'Would change' ]
		: [ 'Created', 'Changed' ];
	const changes = project.changedFiles.flatMap( ( [ name, file ] ) =>
		file.isNew
			? `${ created } ${ name }`
			: file.changes.map( ( change ) => `${ changed } ${ name }: ${ change }` )
	);
	const { manualSteps, packageJson, notes } = project;
	const manager = packageManagerOf( project );
	const commands = [
		( packageJson.needsInstall || ! project.has( 'node_modules' ) ) && `${ manager } install`,
		script && `${ manager } run ${ script }`,
	].filter( Boolean );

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
