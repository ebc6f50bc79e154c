const { render } = wp.element;

render( app, node );
