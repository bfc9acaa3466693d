/**
 * What do the followed sites need? {@link io.startrail.cache.site.Sites} is all that the other
 * parts of the cache see. Each site has three parts, a package each, which never call one another.
 * {@code Site} passes their events on:
 *
 * <pre>
 *   follow ── Target ──→ hold ─── Summary ──→ share
 *                             ←─ Assignment ──
 * </pre>
 *
 * <p>{@code follow} resolves the name to a version, {@code hold} fetches and pins that version, and
 * {@code share} divides it among the caches that follow the same name.
 */
@NullMarked
package io.startrail.cache.site;

import org.jspecify.annotations.NullMarked;
