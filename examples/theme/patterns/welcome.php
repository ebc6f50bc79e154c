<?php
/**
 * Title: Welcome
 * Slug: acme/welcome
 * Categories: text
 */

?>
<!-- wp:heading -->
<h2 class="wp-block-heading"><?php esc_html_e( 'Welcome', 'acme' ); ?></h2>
<!-- /wp:heading -->

<!-- wp:paragraph -->
<p><?php esc_html_e( 'Change this with the inserter open.', 'acme' ); ?></p>
<!-- /wp:paragraph -->
