// Runs a command until it ends or until stdin closes, then ends every process under it. The pipe
// closes however the parent dies, so not even a killed test run leaves a server behind.
import spawn from 'cross-spawn';

const [ command, ...args ] = process.argv.slice( 2 );
const hasGroups = process.platform !== 'win32';
const child = spawn( command, args, {
	stdio: [ 'ignore', 'inherit', 'inherit' ],
	detached: hasGroups,
	windowsHide: true,
} );

function signal( name ) {
	if ( ! hasGroups ) {
		spawn.sync( 'taskkill', [ '/pid', String( child.pid ), '/t', '/f' ] );
		return;
	}
	try {
		process.kill( -child.pid, name );
	} catch {
		// The group is already empty.
	}
}

child.on( 'error', ( error ) => {
	console.error( error.message );
	process.exit( 1 );
} );
child.on( 'exit', ( code ) => {
	if ( hasGroups ) {
		signal( 'SIGKILL' );
	}
	process.exit( code ?? 1 );
} );

function stop() {
	signal( 'SIGTERM' );
	setTimeout( () => signal( 'SIGKILL' ), 5000 );
}
process.stdin.on( 'close', stop ).resume();
[ 'SIGINT', 'SIGTERM', 'SIGHUP' ].forEach( ( name ) => process.on( name, stop ) );
