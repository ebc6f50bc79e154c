// Runs on the front end.
document.documentElement.classList.add( 'has-js' );
