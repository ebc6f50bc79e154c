function start() {
	/**
	 * Cannot run twice.
	 *
	 * @block-refresh reload
	 */
	connect();
}
