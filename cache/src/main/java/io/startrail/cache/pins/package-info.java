/**
 * Why is this block kept? {@link io.startrail.cache.pins.Pins} gives each pinned block a {@link
 * io.startrail.cache.pins.PinReason}, and keeps all pins below the watermark. Each reason has a
 * class that decides which blocks to pin for it: {@link io.startrail.cache.pins.DemandPins} for
 * what is popular, a {@link io.startrail.cache.pins.SitePins} for each followed site, and {@link
 * io.startrail.cache.pins.UploadPins} for what publishers have uploaded.
 *
 * <p>A new reason is a constant in {@code PinReason} and a {@link
 * io.startrail.cache.pins.PinOwner}. Eviction needs no change, as it takes no pinned block but
 * those of demand. Pins are not saved, so the owner saves its own list, and calls {@code
 * Pins.awaitOwners} until it has pinned that again after a restart. Its room must come out of what
 * {@code SiteRoom} divides. This package knows nothing of peers or of files on disk.
 */
@NullMarked
package io.startrail.cache.pins;

import org.jspecify.annotations.NullMarked;
