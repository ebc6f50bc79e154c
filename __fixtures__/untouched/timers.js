// No call to registerBlockType here.
setTimeout( later, 10 );
document.addEventListener( 'click', close );
