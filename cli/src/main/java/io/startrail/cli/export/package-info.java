/** How does a site leave the cache? As a CAR, made from the block files alone. */
@NullMarked
package io.startrail.cli.export;

import org.jspecify.annotations.NullMarked;
