<?php
/**
 * Rename this with the inserter open.
 */

return array(
	array(
		'name'       => 'cheers',
		'title'      => __( 'Cheers', 'example-blocks' ),
		'attributes' => array( 'label' => __( 'Cheer', 'example-blocks' ) ),
	),
);
