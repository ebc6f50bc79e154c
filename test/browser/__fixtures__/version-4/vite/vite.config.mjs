import blockRefresh from 'wp-block-refresh/vite';

export default {
	plugins: [ blockRefresh() ],
};
