<?php

require __DIR__ . '/build/enqueue.php';
