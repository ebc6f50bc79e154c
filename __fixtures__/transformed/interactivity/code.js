import { getContext, store } from '@wordpress/interactivity';

const { state } = store( 'acme', { actions: { open: () => getContext( state ) } } );
