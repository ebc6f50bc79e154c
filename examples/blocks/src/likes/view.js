import { getContext, store } from '@wordpress/interactivity';

// On the site, click the button a few times. Then change the text or the step: the count stays.
store( 'example/likes', {
	state: {
		get summary() {
			const { count } = getContext();
			return count === 1 ? '1 like' : `${ count } likes`;
		},
	},
	actions: {
		like() {
			getContext().count += 1;
		},
	},
} );
