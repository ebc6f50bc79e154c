<?php
/**
 * Change the markup: the editor's preview follows. Break it: the editor says where.
 */

wp_interactivity_state( 'example/likes', array( 'summary' => '0 likes' ) );
?>
<p <?php echo get_block_wrapper_attributes(); ?> data-wp-interactive="example/likes" data-wp-context='{ "count": 0 }'>
	<button class="wp-element-button" data-wp-on--click="actions.like"><?php echo esc_html( $attributes['label'] ); ?></button>
	<span style="margin-inline-start: 1em" data-wp-text="state.summary"></span>
</p>
